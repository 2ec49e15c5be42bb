(* One approach to the bridge. It counts the trains that have passed its pair of circuits and have yet to
   reach the bridge, since nothing can see them in between. *)
FUNCTION_BLOCK BRIDGE_APPROACH
VAR_INPUT
  OUTER_TR : BOOL;
  INNER_TR : BOOL;
  CREW_BUTTON : BOOL;
  ALLOWANCE : TIME;       (* how long a train may take from the pair to its signal *)
  SERVED : BOOL;          (* for one scan: a train from this end is proved to be on the bridge circuit *)
  GIVEN_UP : BOOL;        (* for one scan: its trains have not come *)
END_VAR
VAR_OUTPUT
  TRAINS : INT;
  WAITING : BOOL;
  ON_ITS_WAY : BOOL;      (* the latest train is still within its allowance *)
END_VAR
VAR CONSTANT
  MOST_TRAINS : INT := 9;
END_VAR
VAR
  pair : DIRECTION_DETECTOR;
  button : R_TRIG;
  running : TOF;
END_VAR
  pair(OUTER_TR := OUTER_TR, INNER_TR := INNER_TR);
  button(CLK := CREW_BUTTON);
  running(IN := pair.INBOUND, PT := ALLOWANCE);

  IF GIVEN_UP THEN
    TRAINS := 0;
  ELSIF SERVED AND TRAINS > 0 THEN
    TRAINS := TRAINS - 1;
  END_IF;

  (* A trainman whose train has been counted adds nothing by pressing the button. *)
  IF (pair.INBOUND AND TRAINS < MOST_TRAINS) OR (button.Q AND TRAINS = 0) THEN
    TRAINS := TRAINS + 1;
  END_IF;

  WAITING := TRAINS > 0;
  ON_ITS_WAY := WAITING AND running.Q;
END_FUNCTION_BLOCK
