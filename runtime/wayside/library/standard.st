(* The standard blocks of IEC 61131-3. *)

(* On delay. Q rises once IN has been TRUE for PT, and falls with IN.
   Any break in IN, or a restart, starts the whole delay again. *)
FUNCTION_BLOCK TON
VAR_INPUT
  IN : BOOL;  (* what is timed *)
  PT : TIME;  (* the delay; T#0s passes IN at once *)
END_VAR
VAR_OUTPUT
  Q : BOOL;   (* IN has been TRUE for PT *)
  ET : TIME;  (* how long it has been TRUE, up to PT *)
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

(* Off delay. Q rises with IN, and falls once IN has been FALSE for PT.
   It starts with Q FALSE, so a restart forgets a delay that was running. *)
FUNCTION_BLOCK TOF
VAR_INPUT
  IN : BOOL;  (* what is timed *)
  PT : TIME;  (* the delay; T#0s passes IN at once *)
END_VAR
VAR_OUTPUT
  Q : BOOL;   (* IN is TRUE, or was less than PT ago *)
  ET : TIME;  (* how long it has been FALSE, up to PT *)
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

(* Pulse. A rising edge of IN makes Q TRUE for PT, whatever IN does meanwhile.
   An edge during the pulse is ignored, so the pulse cannot be stretched. *)
FUNCTION_BLOCK TP
VAR_INPUT
  IN : BOOL;  (* its rising edge starts the pulse *)
  PT : TIME;  (* the pulse's length; T#0s gives one call *)
END_VAR
VAR_OUTPUT
  Q : BOOL;   (* the pulse *)
  ET : TIME;  (* how long it has run; stays at PT until IN falls *)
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

(* Latch in which setting wins. It starts reset. *)
FUNCTION_BLOCK SR
VAR_INPUT
  S1 : BOOL;  (* set; also called SET1 *)
  R : BOOL;   (* reset; also called RESET *)
END_VAR
VAR_OUTPUT
  Q1 : BOOL;  (* the latch *)
END_VAR
Q1 := S1 OR (Q1 AND NOT R);
END_FUNCTION_BLOCK

(* Latch in which resetting wins. It starts reset. *)
FUNCTION_BLOCK RS
VAR_INPUT
  S : BOOL;   (* set; also called SET *)
  R1 : BOOL;  (* reset; also called RESET1 *)
END_VAR
VAR_OUTPUT
  Q1 : BOOL;  (* the latch *)
END_VAR
Q1 := NOT R1 AND (S OR Q1);
END_FUNCTION_BLOCK

(* Rising edge. It fires on its first call if CLK is already TRUE. *)
FUNCTION_BLOCK R_TRIG
VAR_INPUT
  CLK : BOOL;  (* what is watched *)
END_VAR
VAR_OUTPUT
  Q : BOOL;    (* TRUE for one call when CLK rises *)
END_VAR
VAR before : BOOL; END_VAR
Q := CLK AND NOT before;
before := CLK;
END_FUNCTION_BLOCK

(* Falling edge. It never fires on its first call. *)
FUNCTION_BLOCK F_TRIG
VAR_INPUT
  CLK : BOOL;  (* what is watched *)
END_VAR
VAR_OUTPUT
  Q : BOOL;    (* TRUE for one call when CLK falls *)
END_VAR
VAR before : BOOL; END_VAR
Q := before AND NOT CLK;
before := CLK;
END_FUNCTION_BLOCK

(* Up counter. It counts on past PV, and stops at 32767 instead of wrapping. *)
FUNCTION_BLOCK CTU
VAR_INPUT
  CU : BOOL;  (* each rising edge adds one *)
  R : BOOL;   (* holds the count at 0; also called RESET *)
  PV : INT;   (* the count to reach *)
END_VAR
VAR_OUTPUT
  Q : BOOL;   (* CV has reached PV *)
  CV : INT;   (* the count *)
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

(* Down counter. It stops at 0, and starts there, so Q is TRUE until it is loaded. *)
FUNCTION_BLOCK CTD
VAR_INPUT
  CD : BOOL;  (* each rising edge takes one away *)
  LD : BOOL;  (* holds the count at PV; also called LOAD *)
  PV : INT;   (* the count to start from *)
END_VAR
VAR_OUTPUT
  Q : BOOL;   (* CV has reached 0 *)
  CV : INT;   (* the count *)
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

(* Up and down counter. It stops at 0 and at 32767. Two edges in one call cancel, and R wins over LD. *)
FUNCTION_BLOCK CTUD
VAR_INPUT
  CU : BOOL;  (* each rising edge adds one *)
  CD : BOOL;  (* each rising edge takes one away *)
  R : BOOL;   (* holds the count at 0; also called RESET *)
  LD : BOOL;  (* holds the count at PV; also called LOAD *)
  PV : INT;   (* the count to reach, and to load *)
END_VAR
VAR_OUTPUT
  QU : BOOL;  (* CV has reached PV *)
  QD : BOOL;  (* CV has reached 0 *)
  CV : INT;   (* the count *)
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
