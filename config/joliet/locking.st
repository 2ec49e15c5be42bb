(* Joliet's locking table. All that a lever needs, locks and must have detected comes from its row.

   N  normal      R  reversed      B  either way, but locked both ways      o  not concerned

   Every route runs over switch 12, so each signal also conflicts with all four of the others. *)
FUNCTION_BLOCK LOCKING_TABLE
VAR_OUTPUT
  route_1, route_2, route_14, bridge_15, plant_15, bridge_16, plant_16, bridge_free : TABLE_ROW;
END_VAR
  locked_by_6 := 0; locked_by_7 := 0; locked_by_8 := 0; locked_by_9 := 0;
  locked_by_10 := 0; locked_by_11 := 0; locked_by_12 := 0;

  (*          lever   6  7  8  9  10 11 12  in force while *)
  route_1    (  1,    N, R, o, R, R, o, B,  signal_1.IN_USE);
  route_2    (  2,    R, o, R, R, R, o, B,  signal_2.IN_USE);
  route_14   ( 14,    o, o, o, o, N, R, B,  signal_14.IN_USE);
  bridge_15  ( 15,    R, o, R, R, R, o, N,  signal_15.IN_USE AND lever_10);
  plant_15   ( 15,    o, o, o, o, N, R, N,  signal_15.IN_USE AND NOT lever_10);
  bridge_16  ( 16,    R, o, R, R, R, o, R,  signal_16.IN_USE AND lever_10);
  plant_16   ( 16,    o, o, o, o, N, R, R,  signal_16.IN_USE AND NOT lever_10);
  bridge_free(  9,    o, N, N, o, N, o, o,  NOT lever_9);
END_FUNCTION_BLOCK

TYPE NEED : (o, N, R, B); END_TYPE

(* One row of the table. *)
FUNCTION_BLOCK TABLE_ROW
VAR_INPUT
  NUMBER : INT;
  L6, L7, L8, L9, L10, L11, L12 : NEED;
  IN_FORCE : BOOL;
END_VAR
VAR_OUTPUT
  WRONG : INT;        (* the first lever that is not as the row needs, or 0 *)
  LINED : BOOL;       (* the levers are as it needs *)
  PROVED : BOOL;      (* and so are the switches and derails on the ground *)
END_VAR
  IF NOT MEETS(L9, NOT lever_9, lever_9) THEN WRONG := 9;
  ELSIF NOT MEETS(L6, NOT lever_6, lever_6) THEN WRONG := 6;
  ELSIF NOT MEETS(L7, NOT lever_7, lever_7) THEN WRONG := 7;
  ELSIF NOT MEETS(L8, NOT lever_8, lever_8) THEN WRONG := 8;
  ELSIF NOT MEETS(L10, NOT lever_10, lever_10) THEN WRONG := 10;
  ELSIF NOT MEETS(L11, NOT lever_11, lever_11) THEN WRONG := 11;
  ELSIF NOT MEETS(L12, NOT lever_12, lever_12) THEN WRONG := 12;
  ELSE WRONG := 0;
  END_IF;
  LINED := WRONG = 0;

  PROVED := LINED
      AND MEETS(L6, switch_6.NORMAL, switch_6.REVERSE)
      AND MEETS(L7, switch_7.NORMAL, switch_7.REVERSE)
      AND MEETS(L8, switch_8.NORMAL, switch_8.REVERSE)
      AND MEETS(L10, switch_10.NORMAL, switch_10.REVERSE)
      AND MEETS(L11, switch_11.NORMAL, switch_11.REVERSE)
      AND MEETS(L12, switch_12.NORMAL, switch_12.REVERSE);

  IF IN_FORCE THEN
    IF L6 <> o THEN locked_by_6 := NUMBER; END_IF;
    IF L7 <> o THEN locked_by_7 := NUMBER; END_IF;
    IF L8 <> o THEN locked_by_8 := NUMBER; END_IF;
    IF L9 <> o THEN locked_by_9 := NUMBER; END_IF;
    IF L10 <> o THEN locked_by_10 := NUMBER; END_IF;
    IF L11 <> o THEN locked_by_11 := NUMBER; END_IF;
    IF L12 <> o THEN locked_by_12 := NUMBER; END_IF;
  END_IF;
END_FUNCTION_BLOCK

FUNCTION MEETS : BOOL
VAR_INPUT
  WANTED : NEED;
  NORMAL, REVERSE : BOOL;
END_VAR
  MEETS := WANTED = o OR (NORMAL AND WANTED <> R) OR (REVERSE AND WANTED <> N);
END_FUNCTION
