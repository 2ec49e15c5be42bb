(* Blocks for a lift span that the logic drives by itself, with nobody there to look at the span or the river. *)

(* Checks a span's two position contacts against the time for which its motor has run. A contact counts only when the
   span has had time to reach it. Keep driving until UP or SEATED is TRUE. A contact that closes too soon then neither
   stops the span part way, nor clears a signal. The drive needs its own limit switches.

   Call it twice in each scan: first with the contacts, and again with RAISE and LOWER once you have set them.

   On a failure a position is reported late, or not at all. After a restart or a loss of power the span may be
   anywhere, so the first contact that closes is believed. *)
FUNCTION_BLOCK TIMED_SPAN
VAR_INPUT
  POWERED : BOOL;       (* the contacts can be read, and only RAISE and LOWER can move the span *)
  UP_CONTACT : BOOL;    (* closed when the span is fully up *)
  SEAT_CONTACT : BOOL;  (* closed when the span is seated *)
  RAISE : BOOL;         (* the motor is driving the span up *)
  LOWER : BOOL;         (* the motor is driving the span down *)
  TRAVEL_TIME : TIME;   (* how long the span takes from one end to the other, in either direction *)
END_VAR
VAR_OUTPUT
  UP : BOOL;      (* the contact and the running time both say that the span is fully up *)
  SEATED : BOOL;  (* they both say that it is seated *)
END_VAR
VAR
  known : BOOL;               (* the height is known *)
  height : TIME;              (* the running time from the seats, when the motor last started or stopped *)
  since : TIME;               (* when that was *)
  raising, lowering : BOOL;   (* what the motor has done since *)
END_VAR
  IF RAISE <> raising OR LOWER <> lowering THEN
    IF raising THEN
      height := MIN(height + (TIME() - since), TRAVEL_TIME);
    ELSIF lowering THEN
      height := MAX(height - (TIME() - since), T#0s);
    END_IF;
    since := TIME();
    raising := RAISE;
    lowering := LOWER;
  END_IF;

  known := known AND POWERED;
  IF POWERED AND NOT known AND (UP_CONTACT XOR SEAT_CONTACT) THEN
    known := TRUE;
    height := SEL(UP_CONTACT, T#0s, TRAVEL_TIME);
    since := TIME();
  END_IF;

  IF NOT known THEN
    UP := UP_CONTACT;
    SEATED := SEAT_CONTACT;
  ELSIF raising THEN
    UP := UP_CONTACT AND TIME() - since >= TRAVEL_TIME - height;
    SEATED := FALSE;
  ELSIF lowering THEN
    UP := FALSE;
    SEATED := SEAT_CONTACT AND TIME() - since >= height;
  ELSE
    UP := UP_CONTACT AND height >= TRAVEL_TIME;
    SEATED := SEAT_CONTACT AND height <= T#0s;
  END_IF;
END_FUNCTION_BLOCK

(* The steps of TESTED_BEAM. *)
TYPE BEAM_STEP : (BEAM_UNTESTED, BEAM_LAMP_OFF, BEAM_LAMP_BACK_ON, BEAM_PASSED); END_TYPE

(* A light beam that is tested before it is trusted, such as a boat detector. The test switches the lamp off until the
   cell reads dark, and then on until it reads clear. It takes only as long as the lamp and the cell need to answer.
   There is a test each time that NEEDED comes on, after every break in the beam, and when you ask for one.

   On a failure CLEAR is FALSE. A cell that is stuck at clear never passes the test. *)
FUNCTION_BLOCK TESTED_BEAM
VAR_INPUT
  SWITCH_ON : BOOL;              (* switches the detector on *)
  CELL : BOOL;                   (* the photocell: TRUE while it sees the lamp *)
  NEEDED : BOOL;                 (* something is about to rely on CLEAR; FALSE forgets the last test *)
  TEST_AGAIN : BOOL;             (* repeats a test that has passed; keep it TRUE only until CLEAR drops *)
  WHOLE_TIME : TIME := T#250ms;  (* the beam must be unbroken this long before a first test *)
  ANSWER_TIME : TIME := T#3s;    (* the longest that the cell may take to follow the lamp *)
END_VAR
VAR_OUTPUT
  LAMP : BOOL;     (* lights the lamp *)
  CLEAR : BOOL;    (* the lamp is on, and the beam has been unbroken since it passed its test *)
  TESTING : BOOL;  (* a test is running, and has not failed yet *)
  BROKEN : BOOL;   (* the detector is on, and its beam is broken or has failed its test; for an indicator *)
  STUCK : BOOL;    (* the cell reads clear with the lamp off; TRUE until it next reads dark *)
END_VAR
VAR
  progress : BEAM_STEP;
  whole, not_dark, not_back : TON;
END_VAR
  whole(IN := LAMP AND CELL, PT := WHOLE_TIME);
  not_back(IN := progress = BEAM_LAMP_BACK_ON, PT := ANSWER_TIME);

  IF NOT SWITCH_ON OR NOT NEEDED OR not_back.Q OR (progress = BEAM_PASSED AND NOT CELL) THEN
    progress := BEAM_UNTESTED;
  ELSIF (progress = BEAM_UNTESTED AND whole.Q) OR (progress = BEAM_PASSED AND TEST_AGAIN) THEN
    progress := BEAM_LAMP_OFF;
  ELSIF progress = BEAM_LAMP_OFF AND NOT CELL THEN
    progress := BEAM_LAMP_BACK_ON;
  ELSIF progress = BEAM_LAMP_BACK_ON AND CELL THEN
    progress := BEAM_PASSED;
  END_IF;
  LAMP := SWITCH_ON AND progress <> BEAM_LAMP_OFF;

  not_dark(IN := CELL AND NOT LAMP, PT := ANSWER_TIME);
  STUCK := CELL AND (STUCK OR not_dark.Q);
  CLEAR := progress = BEAM_PASSED;
  TESTING := (progress = BEAM_LAMP_OFF OR progress = BEAM_LAMP_BACK_ON) AND NOT STUCK;
  BROKEN := SWITCH_ON AND NOT TESTING AND (STUCK OR NOT CELL);
END_FUNCTION_BLOCK
