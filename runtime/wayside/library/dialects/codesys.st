(* The blocks that give other results in CODESYS and TwinCAT. A file of that dialect gets these in place of the usual
   ones. *)

(* PV and CV are WORDs, and CV stops at 65535. *)
FUNCTION_BLOCK CTU
VAR_INPUT
  CU : BOOL;  (* each rising edge adds one *)
  R : BOOL;   (* holds CV at 0; you can also write RESET *)
  PV : WORD;  (* the preset: the count at which Q goes TRUE *)
END_VAR
VAR_OUTPUT
  Q : BOOL;   (* CV has reached PV *)
  CV : WORD;  (* the current count *)
END_VAR
VAR before : BOOL; END_VAR
IF R THEN
  CV := 0;
ELSIF CU AND NOT before AND CV < 65535 THEN
  CV := CV + 1;
END_IF;
before := CU;
Q := CV >= PV;
END_FUNCTION_BLOCK

(* PV and CV are WORDs. *)
FUNCTION_BLOCK CTD
VAR_INPUT
  CD : BOOL;  (* each rising edge subtracts one *)
  LD : BOOL;  (* holds CV at PV; you can also write LOAD *)
  PV : WORD;  (* the preset: the count to start from *)
END_VAR
VAR_OUTPUT
  Q : BOOL;   (* CV has reached 0 *)
  CV : WORD;  (* the current count *)
END_VAR
VAR before : BOOL; END_VAR
IF LD THEN
  CV := PV;
ELSIF CD AND NOT before AND CV > 0 THEN
  CV := CV - 1;
END_IF;
before := CD;
Q := CV = 0;
END_FUNCTION_BLOCK

(* PV and CV are WORDs, and CV stops at 65535. *)
FUNCTION_BLOCK CTUD
VAR_INPUT
  CU : BOOL;  (* each rising edge adds one *)
  CD : BOOL;  (* each rising edge subtracts one *)
  R : BOOL;   (* holds CV at 0; you can also write RESET *)
  LD : BOOL;  (* holds CV at PV; you can also write LOAD *)
  PV : WORD;  (* the preset: the count at which QU goes TRUE, and that LD loads *)
END_VAR
VAR_OUTPUT
  QU : BOOL;  (* CV has reached PV *)
  QD : BOOL;  (* CV has reached 0 *)
  CV : WORD;  (* the current count *)
END_VAR
VAR up_before, down_before : BOOL; END_VAR
VAR_TEMP up, down : BOOL; END_VAR
up := CU AND NOT up_before;
down := CD AND NOT down_before;
IF R THEN
  CV := 0;
ELSIF LD THEN
  CV := PV;
ELSIF up AND NOT down AND CV < 65535 THEN
  CV := CV + 1;
ELSIF down AND NOT up AND CV > 0 THEN
  CV := CV - 1;
END_IF;
up_before := CU;
down_before := CD;
QU := CV >= PV;
QD := CV = 0;
END_FUNCTION_BLOCK

(* BUSY goes TRUE only in the call after a claim. So a caller that claims, and finds BUSY FALSE, was the first. *)
FUNCTION_BLOCK SEMA
VAR_INPUT
  CLAIM : BOOL;    (* claims it *)
  RELEASE : BOOL;  (* resets BUSY, unless CLAIM is TRUE *)
END_VAR
VAR_OUTPUT
  BUSY : BOOL;     (* it was claimed before this call, and has not been released since *)
END_VAR
VAR claimed : BOOL; END_VAR
BUSY := claimed AND (CLAIM OR NOT RELEASE);
claimed := CLAIM OR BUSY;
END_FUNCTION_BLOCK
