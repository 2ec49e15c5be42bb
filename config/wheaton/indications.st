VAR_GLOBAL
  refusal : STRING;  (* for the panel: why a raise button has just been refused *)
END_VAR

(* C10 and C11: the lamps that show a refused press, and the alarms for a cut-out that has lasted 15 min. *)
FUNCTION_BLOCK INDICATIONS
VAR_IN_OUT
  T1, T2, T3 : MAIN_TRACK;
  CAE1, CAE2 : INTERURBAN_TRACK;
END_VAR
VAR_INPUT
  PLATFORM_RAISE : BOOL;  (* TRUE for one scan *)
END_VAR
VAR
  platform : REFUSAL_LAMP;
END_VAR
VAR_TEMP
  street : INT;
  reason, shown : RAISE_REFUSAL;
  refused, alarm : ARRAY[WEST..COLLEGE] OF BOOL;
END_VAR
  IF PLATFORM_RAISE AND NOT (T1.AT_PLATFORM OR T2.AT_PLATFORM OR T3.AT_PLATFORM) THEN
    reason := REFUSED_NO_TRAIN;
  ELSIF T1.PLATFORM_REFUSED OR T2.PLATFORM_REFUSED OR T3.PLATFORM_REFUSED THEN
    reason := REFUSED_RUNNING;
  END_IF;
  platform(PRESSED := PLATFORM_RAISE, REASON := reason, LIT => platform_raise_refused, SHOWN => shown);

  (* The panel has room for one reason. A street's own is more exact than the platform's. *)
  FOR street := WEST TO COLLEGE DO
    reason := EITHER(T1.REFUSAL[street], EITHER(T2.REFUSAL[street], T3.REFUSAL[street]));
    alarm[street] := T1.ALARM[street] OR T2.ALARM[street] OR T3.ALARM[street];
    IF street <= CROSS THEN
      reason := EITHER(reason, EITHER(CAE1.REFUSAL[street], CAE2.REFUSAL[street]));
      alarm[street] := alarm[street] OR CAE1.ALARM[street] OR CAE2.ALARM[street];
    END_IF;
    refused[street] := reason <> NOT_REFUSED;
    shown := EITHER(reason, shown);
  END_FOR;
  refusal := RAISE_REFUSAL_TEXT(shown);

  west_raise_refused := refused[WEST];                west_cut_out_alarm := alarm[WEST];
  wheaton_raise_refused := refused[WHEATON];          wheaton_cut_out_alarm := alarm[WHEATON];
  hale_raise_refused := refused[HALE];                hale_cut_out_alarm := alarm[HALE];
  main_st_raise_refused := refused[MAIN_ST];          main_st_cut_out_alarm := alarm[MAIN_ST];
  cross_raise_refused := refused[CROSS];              cross_cut_out_alarm := alarm[CROSS];
  washington_raise_refused := refused[WASHINGTON];    washington_cut_out_alarm := alarm[WASHINGTON];
  chase_raise_refused := refused[CHASE];              chase_cut_out_alarm := alarm[CHASE];
  president_raise_refused := refused[PRESIDENT];      president_cut_out_alarm := alarm[PRESIDENT];
  college_raise_refused := refused[COLLEGE];          college_cut_out_alarm := alarm[COLLEGE];
END_FUNCTION_BLOCK

(* The first of two reasons, or the second if the first is NOT_REFUSED. *)
FUNCTION EITHER : RAISE_REFUSAL
VAR_INPUT
  FIRST, SECOND : RAISE_REFUSAL;
END_VAR
  EITHER := SEL(FIRST = NOT_REFUSED, FIRST, SECOND);
END_FUNCTION
