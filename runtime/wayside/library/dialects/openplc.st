(* The blocks that give other results in OpenPLC. A file of that dialect gets these in place of the usual ones. They have
   the same variables, so a change of dialect keeps their state. *)

(* Q never goes TRUE in the call in which IN does, even if PT is T#0s. *)
FUNCTION_BLOCK TON
VAR_INPUT
  IN : BOOL;  (* the condition to time *)
  PT : TIME;  (* the delay; with T#0s, it lasts one call *)
END_VAR
VAR_OUTPUT
  Q : BOOL;   (* IN has been TRUE for PT *)
  ET : TIME;  (* elapsed time: how long IN has been TRUE, up to PT *)
END_VAR
VAR timing : BOOL; started : TIME; END_VAR
IF NOT IN THEN
  timing := FALSE;
  Q := FALSE;
  ET := T#0s;
ELSIF NOT Q THEN
  IF NOT timing THEN
    timing := TRUE;
    started := TIME();
  ELSIF TIME() - started >= PT THEN
    Q := TRUE;
    ET := PT;
  ELSE
    ET := TIME() - started;
  END_IF;
END_IF;
END_FUNCTION_BLOCK

(* Q never goes FALSE in the call in which IN does, even if PT is T#0s. *)
FUNCTION_BLOCK TOF
VAR_INPUT
  IN : BOOL;  (* the condition to time *)
  PT : TIME;  (* the delay; with T#0s, it lasts one call *)
END_VAR
VAR_OUTPUT
  Q : BOOL;   (* IN is TRUE, or was TRUE less than PT ago *)
  ET : TIME;  (* elapsed time: how long IN has been FALSE, up to PT *)
END_VAR
VAR timing : BOOL; started : TIME; END_VAR
IF IN THEN
  timing := FALSE;
  Q := TRUE;
  ET := T#0s;
ELSIF Q THEN
  IF NOT timing THEN
    timing := TRUE;
    started := TIME();
  ELSIF TIME() - started >= PT THEN
    Q := FALSE;
    ET := PT;
  ELSE
    ET := TIME() - started;
  END_IF;
END_IF;
END_FUNCTION_BLOCK

(* CV stops at PV. *)
FUNCTION_BLOCK CTU
VAR_INPUT
  CU : BOOL;  (* each rising edge adds one *)
  R : BOOL;   (* holds CV at 0 *)
  PV : INT;   (* the preset: the count at which Q goes TRUE *)
END_VAR
VAR_OUTPUT
  Q : BOOL;   (* CV has reached PV *)
  CV : INT;   (* the current count *)
END_VAR
VAR before : BOOL; END_VAR
IF R THEN
  CV := 0;
ELSIF CU AND NOT before AND CV < PV THEN
  CV := CV + 1;
END_IF;
before := CU;
Q := CV >= PV;
END_FUNCTION_BLOCK

(* CV does not count up past PV. *)
FUNCTION_BLOCK CTUD
VAR_INPUT
  CU : BOOL;  (* each rising edge adds one *)
  CD : BOOL;  (* each rising edge subtracts one *)
  R : BOOL;   (* holds CV at 0 *)
  LD : BOOL;  (* holds CV at PV *)
  PV : INT;   (* the preset: the count at which QU goes TRUE, and that LD loads *)
END_VAR
VAR_OUTPUT
  QU : BOOL;  (* CV has reached PV *)
  QD : BOOL;  (* CV has reached 0 *)
  CV : INT;   (* the current count *)
END_VAR
VAR up_before, down_before : BOOL; END_VAR
VAR_TEMP up, down : BOOL; END_VAR
up := CU AND NOT up_before;
down := CD AND NOT down_before;
IF R THEN
  CV := 0;
ELSIF LD THEN
  CV := PV;
ELSIF up AND NOT down AND CV < PV THEN
  CV := CV + 1;
ELSIF down AND NOT up AND CV > 0 THEN
  CV := CV - 1;
END_IF;
up_before := CU;
down_before := CD;
QU := CV >= PV;
QD := CV <= 0;
END_FUNCTION_BLOCK

(* If fractions of a second add up to exactly TR, and TR is a whole number of seconds, BUSY lasts one call more. *)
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
VAR_TEMP so_far, in_all, rise : REAL; one_more : BOOL; END_VAR
one_more := elapsed = TR AND TO_LINT(TO_LTIME(TR)) MOD 1_000_000_000 = 0
  AND TO_LINT(TO_LTIME(CYCLE)) MOD 1_000_000_000 <> 0;
BUSY := RUN AND (elapsed < TR OR one_more) AND TR > T#0s;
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
