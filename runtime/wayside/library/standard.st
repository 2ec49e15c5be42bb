(* The standard timers, latches, edge detectors and counters of IEC 61131-3. *)

(* On-delay timer. Q goes TRUE when IN has been TRUE for PT, and goes FALSE as soon as IN does. If IN drops or the
   controller restarts, the delay starts again from zero. A RETAIN instance keeps its elapsed time over a restart. *)
FUNCTION_BLOCK TON
VAR_INPUT
  IN : BOOL;  (* the condition to time *)
  PT : TIME;  (* the delay; with T#0s, Q follows IN at once *)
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
  END_IF;
  IF TIME() - started >= PT THEN
    Q := TRUE;
    ET := PT;
  ELSE
    ET := TIME() - started;
  END_IF;
END_IF;
END_FUNCTION_BLOCK

(* Off-delay timer. Q goes TRUE as soon as IN does, and goes FALSE when IN has been FALSE for PT. Q starts FALSE, so
   a restart cancels a running delay unless the instance is RETAIN. *)
FUNCTION_BLOCK TOF
VAR_INPUT
  IN : BOOL;  (* the condition to time *)
  PT : TIME;  (* the delay; with T#0s, Q follows IN at once *)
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
  END_IF;
  IF TIME() - started >= PT THEN
    Q := FALSE;
    ET := PT;
  ELSE
    ET := TIME() - started;
  END_IF;
END_IF;
END_FUNCTION_BLOCK

(* Pulse timer. A rising edge of IN makes Q TRUE for PT, even if IN drops sooner. Another edge during the pulse is
   ignored and does not make the pulse longer. *)
FUNCTION_BLOCK TP
VAR_INPUT
  IN : BOOL;  (* a rising edge starts the pulse *)
  PT : TIME;  (* the length of the pulse; with T#0s it lasts one call *)
END_VAR
VAR_OUTPUT
  Q : BOOL;   (* the pulse *)
  ET : TIME;  (* elapsed time of the pulse; stays at PT until IN goes FALSE *)
END_VAR
VAR before : BOOL; started : TIME; END_VAR
IF Q THEN
  IF TIME() - started >= PT THEN
    Q := FALSE;
    ET := SEL(IN, T#0s, PT);
  ELSE
    ET := TIME() - started;
  END_IF;
ELSIF NOT IN THEN
  ET := T#0s;
ELSIF NOT before THEN
  Q := TRUE;
  started := TIME();
END_IF;
before := IN;
END_FUNCTION_BLOCK

(* Set-dominant latch: if both inputs are TRUE, Q1 is TRUE. Q1 starts FALSE. *)
FUNCTION_BLOCK SR
VAR_INPUT
  S1 : BOOL;  (* sets Q1; you can also write SET1 *)
  R : BOOL;   (* resets Q1; you can also write RESET *)
END_VAR
VAR_OUTPUT
  Q1 : BOOL;  (* the state of the latch *)
END_VAR
Q1 := S1 OR (Q1 AND NOT R);
END_FUNCTION_BLOCK

(* Reset-dominant latch: if both inputs are TRUE, Q1 is FALSE. Q1 starts FALSE. *)
FUNCTION_BLOCK RS
VAR_INPUT
  S : BOOL;   (* sets Q1; you can also write SET *)
  R1 : BOOL;  (* resets Q1; you can also write RESET1 *)
END_VAR
VAR_OUTPUT
  Q1 : BOOL;  (* the state of the latch *)
END_VAR
Q1 := NOT R1 AND (S OR Q1);
END_FUNCTION_BLOCK

(* Rising-edge detector. If CLK is already TRUE in the first call, that counts as an edge. *)
FUNCTION_BLOCK R_TRIG
VAR_INPUT
  CLK : BOOL;  (* the signal to watch *)
END_VAR
VAR_OUTPUT
  Q : BOOL;    (* TRUE for one call when CLK goes from FALSE to TRUE *)
END_VAR
VAR before : BOOL; END_VAR
Q := CLK AND NOT before;
before := CLK;
END_FUNCTION_BLOCK

(* Falling-edge detector. Q is never TRUE in the first call, even if CLK is FALSE. *)
FUNCTION_BLOCK F_TRIG
VAR_INPUT
  CLK : BOOL;  (* the signal to watch *)
END_VAR
VAR_OUTPUT
  Q : BOOL;    (* TRUE for one call when CLK goes from TRUE to FALSE *)
END_VAR
VAR before : BOOL; END_VAR
Q := before AND NOT CLK;
before := CLK;
END_FUNCTION_BLOCK

(* Up counter. CV keeps counting after it reaches PV. It stops at 32767 and does not wrap. *)
FUNCTION_BLOCK CTU
VAR_INPUT
  CU : BOOL;  (* each rising edge adds one *)
  R : BOOL;   (* holds CV at 0; you can also write RESET *)
  PV : INT;   (* the preset: the count at which Q goes TRUE *)
END_VAR
VAR_OUTPUT
  Q : BOOL;   (* CV has reached PV *)
  CV : INT;   (* the current count *)
END_VAR
VAR before : BOOL; END_VAR
IF R THEN
  CV := 0;
ELSIF CU AND NOT before AND CV < 32767 THEN
  CV := CV + 1;
END_IF;
before := CU;
Q := CV >= PV;
END_FUNCTION_BLOCK

(* Down counter. CV stops at 0. It also starts at 0, so Q is TRUE until you load the counter with LD. *)
FUNCTION_BLOCK CTD
VAR_INPUT
  CD : BOOL;  (* each rising edge subtracts one *)
  LD : BOOL;  (* holds CV at PV; you can also write LOAD *)
  PV : INT;   (* the preset: the count to start from *)
END_VAR
VAR_OUTPUT
  Q : BOOL;   (* CV has reached 0 *)
  CV : INT;   (* the current count *)
END_VAR
VAR before : BOOL; END_VAR
IF LD THEN
  CV := PV;
ELSIF CD AND NOT before AND CV > 0 THEN
  CV := CV - 1;
END_IF;
before := CD;
Q := CV <= 0;
END_FUNCTION_BLOCK

(* Up/down counter. CV stops at 0 and at 32767. If CU and CD rise in the same call, CV does not change. R has
   priority over LD. *)
FUNCTION_BLOCK CTUD
VAR_INPUT
  CU : BOOL;  (* each rising edge adds one *)
  CD : BOOL;  (* each rising edge subtracts one *)
  R : BOOL;   (* holds CV at 0; you can also write RESET *)
  LD : BOOL;  (* holds CV at PV; you can also write LOAD *)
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
ELSIF up AND NOT down AND CV < 32767 THEN
  CV := CV + 1;
ELSIF down AND NOT up AND CV > 0 THEN
  CV := CV - 1;
END_IF;
up_before := CU;
down_before := CD;
QU := CV >= PV;
QD := CV <= 0;
END_FUNCTION_BLOCK
