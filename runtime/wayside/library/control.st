(* Blocks for process control. All but BLINK have the pins of IEC 61131-3's examples, and give OpenPLC's results. They
   count time by adding up CYCLE, so set it to the time between two calls. The Util library of CODESYS has a PID, an
   INTEGRAL, a DERIVATIVE and a HYSTERESIS with other pins, and wayside refuses a call that names those. *)

(* Integrates XIN over time in seconds. XOUT starts at 0 and has no limit. *)
FUNCTION_BLOCK INTEGRAL
VAR_INPUT
  RUN : BOOL;    (* TRUE integrates, and FALSE holds XOUT *)
  R1 : BOOL;     (* holds XOUT at X0, whatever RUN is *)
  XIN : REAL;    (* the value to integrate *)
  X0 : REAL;     (* the value to start from *)
  CYCLE : TIME;  (* the time between two calls; with T#0s, XOUT does not move *)
END_VAR
VAR_OUTPUT
  Q : BOOL;      (* the block is not being reset *)
  XOUT : REAL;   (* the integral *)
END_VAR
VAR_TEMP seconds, area : REAL; END_VAR
IF R1 THEN
  XOUT := X0;
ELSIF RUN THEN
  seconds := TO_REAL(TIME_TO_LREAL(CYCLE) / 1000.0);
  area := XIN * seconds;
  XOUT := XOUT + area;
END_IF;
Q := NOT R1;
END_FUNCTION_BLOCK

(* How much XIN changes in a second: the slope of the straight line that best fits its last four values. Call it once
   with RUN FALSE first. Otherwise the earlier values count as 0, and the first three results show a jump. *)
FUNCTION_BLOCK DERIVATIVE
VAR_INPUT
  RUN : BOOL;    (* FALSE holds XOUT at 0, and takes XIN as steady *)
  XIN : REAL;    (* the value to watch *)
  CYCLE : TIME;  (* the time between two calls; with T#0s, XOUT is 0 *)
END_VAR
VAR_OUTPUT
  XOUT : REAL;   (* the change in a second *)
END_VAR
VAR one_ago, two_ago, three_ago : REAL; END_VAR
VAR_TEMP seconds, change : REAL; END_VAR
IF RUN AND CYCLE <> T#0s THEN
  seconds := TO_REAL(TIME_TO_LREAL(CYCLE) / 1000.0);
  change := XIN - three_ago;
  XOUT := (3.0 * change + one_ago - two_ago) / (10.0 * seconds);
ELSE
  XOUT := 0.0;
END_IF;
three_ago := SEL(RUN, XIN, two_ago);
two_ago := SEL(RUN, XIN, one_ago);
one_ago := XIN;
END_FUNCTION_BLOCK

(* PID controller: XOUT = KP * (error + its integral / TR + its derivative * TD). The error is PV - SP, so a heater needs
   a negative KP. In manual, XOUT is KP * X0, and the integral follows it so that the change to AUTO makes no jump.
   Neither XOUT nor the integral has a limit: pass XOUT through LIMIT, and go to manual while the plant cannot follow. *)
FUNCTION_BLOCK PID
VAR_INPUT
  AUTO : BOOL;   (* TRUE controls, and FALSE is manual *)
  PV : REAL;     (* the process value: what is measured *)
  SP : REAL;     (* the set point *)
  X0 : REAL;     (* the output in manual, before KP multiplies it *)
  KP : REAL;     (* the gain *)
  TR : REAL;     (* the reset time in seconds; 0 leaves the integral out of XOUT *)
  TD : REAL;     (* the derivative time in seconds; 0 leaves the derivative out *)
  CYCLE : TIME;  (* the time between two calls; with T#0s, the integral does not move and the derivative is 0 *)
END_VAR
VAR_OUTPUT
  XOUT : REAL;   (* the demand *)
END_VAR
VAR error : REAL; sum : INTEGRAL; slope : DERIVATIVE; END_VAR
(* Each step is stored, and so rounded to 32 bits. *)
VAR_TEMP bias, rate, total : REAL; END_VAR
error := PV - SP;
bias := X0 - error;
sum(RUN := TRUE, R1 := NOT AUTO, XIN := error, X0 := bias * TR, CYCLE := CYCLE);
slope(RUN := AUTO, XIN := error, CYCLE := CYCLE);
IF TR <> 0.0 THEN
  bias := sum.XOUT / TR;
ELSIF AUTO THEN
  bias := 0.0;
END_IF;
rate := slope.XOUT * TD;
total := error + bias;
total := total + rate;
XOUT := KP * total;
END_FUNCTION_BLOCK

(* Moves XOUT in a straight line from X0 to X1, and then follows X1. The line starts from the X0 of the last call with
   RUN FALSE, or from 0 if there was no such call. *)
FUNCTION_BLOCK RAMP
VAR_INPUT
  RUN : BOOL;    (* TRUE ramps, and FALSE holds XOUT at X0 *)
  X0 : REAL;     (* the value to start from *)
  X1 : REAL;     (* the value to reach *)
  TR : TIME;     (* how long the ramp takes; with T#0s, XOUT is X1 at once *)
  CYCLE : TIME;  (* the time between two calls; with T#0s, the ramp does not move *)
END_VAR
VAR_OUTPUT
  BUSY : BOOL;   (* the ramp is under way *)
  XOUT : REAL;   (* the value now *)
END_VAR
VAR origin : REAL; elapsed : TIME; END_VAR
VAR_TEMP so_far, in_all, rise : REAL; END_VAR
BUSY := RUN AND elapsed < TR AND TR > T#0s;
IF BUSY THEN
  so_far := TO_REAL(TIME_TO_LREAL(elapsed) / 1000.0);
  in_all := TO_REAL(TIME_TO_LREAL(TR) / 1000.0);
  rise := X1 - origin;
  rise := rise * so_far;
  rise := rise / in_all;
  XOUT := origin + rise;
  elapsed := elapsed + CYCLE;
ELSIF RUN THEN
  XOUT := X1;
ELSE
  origin := X0;
  elapsed := T#0s;
  XOUT := X0;
END_IF;
END_FUNCTION_BLOCK

(* Compares two values without chatter. Q starts FALSE, and keeps its value while they are within EPS of each other. *)
FUNCTION_BLOCK HYSTERESIS
VAR_INPUT
  XIN1 : REAL;  (* the value to watch *)
  XIN2 : REAL;  (* the threshold *)
  EPS : REAL;   (* half the width of the band around the threshold *)
END_VAR
VAR_OUTPUT
  Q : BOOL;     (* goes TRUE above XIN2 + EPS, and FALSE below XIN2 - EPS *)
END_VAR
VAR_TEMP edge : REAL; END_VAR
edge := SEL(Q, XIN2 + EPS, XIN2 - EPS);
Q := SEL(Q, XIN1 > edge, NOT (XIN1 < edge));
END_FUNCTION_BLOCK

(* Marks something as in use. BUSY starts FALSE. If both inputs are TRUE, the claim wins. *)
FUNCTION_BLOCK SEMA
VAR_INPUT
  CLAIM : BOOL;    (* sets BUSY in this same call *)
  RELEASE : BOOL;  (* resets BUSY *)
END_VAR
VAR_OUTPUT
  BUSY : BOOL;     (* it has been claimed, and not released since *)
END_VAR
BUSY := CLAIM OR (BUSY AND NOT RELEASE);
END_FUNCTION_BLOCK

(* Square wave, as in CODESYS. OUT starts FALSE, and goes TRUE in the first call with ENABLE. While ENABLE is FALSE, OUT
   keeps its value, so drive a lamp with `ENABLE AND OUT`. If a phase ran out meanwhile, ENABLE starts that phase again. *)
FUNCTION_BLOCK BLINK
VAR_INPUT
  ENABLE : BOOL;    (* TRUE blinks *)
  TIMELOW : TIME;   (* how long OUT is FALSE; at least one call *)
  TIMEHIGH : TIME;  (* how long OUT is TRUE; at least one call *)
END_VAR
VAR_OUTPUT
  OUT : BOOL;       (* the wave *)
END_VAR
VAR timing : BOOL; started, phase : TIME; END_VAR
IF NOT timing OR TIME() - started >= phase THEN
  IF ENABLE THEN
    IF timing OR phase <= T#0s THEN
      OUT := NOT OUT;
      phase := SEL(OUT, TIMELOW, TIMEHIGH);
    END_IF;
    started := TIME();
  END_IF;
  timing := ENABLE;
END_IF;
END_FUNCTION_BLOCK
