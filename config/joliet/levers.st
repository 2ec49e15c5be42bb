(* The three kinds of lever in Joliet's frame. Each tells the towerman why it refused a move. *)

FUNCTION_BLOCK SWITCH_LEVER
VAR_INPUT
  NUMBER : INT;
  TO_REVERSE, TO_NORMAL : BOOL;
  LOCKED_BY : INT;
  TRACK_CLEAR : BOOL;
  IS_NORMAL, IS_REVERSE : BOOL;
END_VAR
VAR_IN_OUT
  REVERSED : BOOL;
END_VAR
VAR_OUTPUT
  DRIVE_NORMAL, DRIVE_REVERSE : BOOL;
  NORMAL, REVERSE : BOOL;     (* lever and switch agree *)
  AGREES : BOOL;
END_VAR
VAR
  handle : FRAME_LEVER;
  machine : CHECKED_SWITCH;
  free : BOOL;
END_VAR
  (* A restart throws no switch: the lever takes the position of the points. Open points close to normal. *)
  IF starting THEN
    REVERSED := IS_REVERSE AND NOT IS_NORMAL;
  END_IF;

  free := LOCKED_BY = 0 AND TRACK_CLEAR AND NOT starting;
  handle(TO_REVERSE := TO_REVERSE, TO_NORMAL := TO_NORMAL, MAY_REVERSE := free, MAY_NORMAL := free,
         REVERSED := REVERSED);
  machine(CALL_REVERSE := REVERSED, START := handle.ACCEPTED OR starting,
          TRACK_CLEAR := TRACK_CLEAR AND NOT starting, IS_NORMAL := IS_NORMAL, IS_REVERSE := IS_REVERSE,
          STROKE_TIME := SWITCH_STROKE, TIMEOUT := SWITCH_TIMEOUT,
          TO_NORMAL => DRIVE_NORMAL, TO_REVERSE => DRIVE_REVERSE,
          PROVED_NORMAL => NORMAL, PROVED_REVERSE => REVERSE);
  AGREES := NORMAL OR REVERSE;

  IF handle.REFUSED OR handle.ACCEPTED THEN
    refused_lever := SEL(handle.REFUSED, 0, NUMBER);
    IF handle.ACCEPTED THEN why := NO_REASON;
    ELSIF starting THEN why := STARTING_UP;
    ELSIF LOCKED_BY <> 0 THEN why := LOCKED_BY_OTHER; other_lever := LOCKED_BY;
    ELSIF NOT TRACK_CLEAR THEN why := TRACK_OCCUPIED;
    ELSE why := BOTH_WAYS;
    END_IF;
  END_IF;
END_FUNCTION_BLOCK

FUNCTION_BLOCK SIGNAL_LEVER
VAR_INPUT
  NUMBER : INT;
  TO_REVERSE, TO_NORMAL : BOOL;
  DWARF : BOOL;
  WRONG : INT;            (* from its row of the table *)
  ROUTE_PROVED : BOOL;
  ROUTE_CLEAR : BOOL;
  CONFLICT : BOOL;        (* another signal's route is in use *)
  CASE_OK : BOOL;         (* the device that drives the signal *)
  APPROACH_CLEAR : BOOL;
  ENTERED : BOOL;         (* the train is proved to have passed the signal *)
END_VAR
VAR_IN_OUT
  REVERSED : BOOL;
END_VAR
VAR_OUTPUT
  PROCEED : BOOL;
  IN_USE : BOOL;          (* the lever, a time release or a train holds the route *)
  TIMING : BOOL;          (* the lever is back, but approach or time locking still holds *)
END_VAR
VAR
  handle : FRAME_LEVER;
  aspect : SIGNAL_STICK;
  by_approach : APPROACH_LOCK;
  by_time : TIME_LOCK;
  by_train : ROUTE_LOCK;
  lately : TOF;
  maybe_given, maybe_showing : BOOL;
END_VAR
  handle(TO_REVERSE := TO_REVERSE, TO_NORMAL := TO_NORMAL,
         MAY_REVERSE := WRONG = 0 AND NOT CONFLICT AND NOT starting, MAY_NORMAL := TRUE, REVERSED := REVERSED);
  aspect(REQUEST := REVERSED, ROUTE_PROVED := ROUTE_PROVED AND NOT CONFLICT, ROUTE_CLEAR := ROUTE_CLEAR,
         PROCEED => PROCEED);

  (* A route that a restart finds lined may have been given to a train, and is locked as if it had. *)
  maybe_given := starting AND WRONG = 0;
  by_approach(PROCEED := NOT DWARF AND (PROCEED OR maybe_given), APPROACH_CLEAR := APPROACH_CLEAR,
              ENTERED := ENTERED, HOLD := REVERSED OR NOT field_ok, RELEASE_TIME := HOME_RELEASE);
  by_time(REQUEST := DWARF AND (REVERSED OR maybe_given), RELEASE_TIME := DWARF_RELEASE);
  by_train(LINED := REVERSED OR by_approach.LOCKED OR by_time.LOCKED, ROUTE_CLEAR := ROUTE_CLEAR);
  (* A case is known to be lost only after its stale_after, and may have missed a stop sent in that time. *)
  lately(IN := PROCEED, PT := TIME_TO_NOTICE);
  maybe_showing := NOT CASE_OK AND (maybe_showing OR lately.Q);
  IN_USE := by_train.LOCKED OR maybe_showing;
  TIMING := NOT REVERSED AND (by_approach.LOCKED OR by_time.LOCKED);

  IF handle.REFUSED OR handle.ACCEPTED THEN
    refused_lever := SEL(handle.REFUSED, 0, NUMBER);
    IF handle.ACCEPTED THEN why := NO_REASON;
    ELSIF starting THEN why := STARTING_UP;
    ELSIF CONFLICT THEN why := CONFLICTING_SIGNAL;
    ELSIF WRONG <> 0 THEN why := NEEDS_OTHER; other_lever := WRONG;
    ELSE why := BOTH_WAYS;
    END_IF;
  END_IF;
END_FUNCTION_BLOCK

FUNCTION_BLOCK MASTER_LEVER
VAR_INPUT
  TO_REVERSE, TO_NORMAL : BOOL;
  LOCKED_BY : INT;
  WRONG : INT;            (* from its row of the table *)
  PROTECTED : BOOL;       (* the derails and the plant switch are detected normal *)
  TRACK_CLEAR : BOOL;
  CYCLED : BOOL;
  BROKEN : BOOL;
  LOCK_STUCK : BOOL;
END_VAR
VAR
  handle : FRAME_LEVER;
END_VAR
  IF starting AND WRONG <> 0 THEN
    lever_9 := TRUE;
  END_IF;

  handle(TO_REVERSE := TO_REVERSE, TO_NORMAL := TO_NORMAL, MAY_REVERSE := CYCLED,
         MAY_NORMAL := LOCKED_BY = 0 AND PROTECTED AND TRACK_CLEAR, REVERSED := lever_9);

  IF handle.REFUSED OR handle.ACCEPTED THEN
    refused_lever := SEL(handle.REFUSED, 0, 9);
    IF handle.ACCEPTED THEN why := NO_REASON;
    ELSIF TO_REVERSE AND TO_NORMAL THEN why := BOTH_WAYS;
    ELSIF NOT lever_9 AND LOCK_STUCK THEN why := LOCK_UNPROVED;
    ELSIF NOT lever_9 THEN why := SEL(nsr AND rsr AND NOT BROKEN, NO_CYCLE, BRIDGE_UNLOCKED);
    ELSIF LOCKED_BY <> 0 THEN why := LOCKED_BY_OTHER; other_lever := LOCKED_BY;
    ELSIF WRONG <> 0 THEN why := NEEDS_OTHER; other_lever := WRONG;
    ELSIF NOT PROTECTED THEN why := NOT_DETECTED;
    ELSE why := TRACK_OCCUPIED;
    END_IF;
  END_IF;
END_FUNCTION_BLOCK

TYPE REASON : (NO_REASON, STARTING_UP, BOTH_WAYS, LOCKED_BY_OTHER, NEEDS_OTHER, CONFLICTING_SIGNAL,
        TRACK_OCCUPIED, NOT_DETECTED, NO_CYCLE, BRIDGE_UNLOCKED, LOCK_UNPROVED);
END_TYPE

(* The last refusal, in words. *)
FUNCTION_BLOCK REFUSAL_TEXT
VAR_INPUT
  LEVER, OTHER : INT;
  CAUSE : REASON;
END_VAR
VAR_OUTPUT
  TEXT : STRING;
END_VAR
  CASE CAUSE OF
    STARTING_UP: TEXT := ' cannot move until the controller has read the field.';
    BOTH_WAYS: TEXT := ' was ordered both ways at once.';
    LOCKED_BY_OTHER:
      IF OTHER = 9 THEN
        TEXT := ' is locked while master lever 9 is normal.';
      ELSE
        TEXT := CONCAT(' is locked by the route of signal ', INT_TO_STRING(OTHER), '.');
      END_IF;
    NEEDS_OTHER: TEXT := CONCAT(' needs lever ', INT_TO_STRING(OTHER), ' the other way.');
    CONFLICTING_SIGNAL: TEXT := ' conflicts with another signal, whose route is still locked.';
    TRACK_OCCUPIED: TEXT := ' is locked until its track circuit is clear.';
    NOT_DETECTED: TEXT := ' needs 7, 8 and 10 detected normal.';
    NO_CYCLE: TEXT := ' needs a whole bridge cycle: lift the span and seat it again.';
    BRIDGE_UNLOCKED: TEXT := ' needs the bridge locked.';
    LOCK_UNPROVED: TEXT := ' needs another cycle: the bridge read locked with the span lifted.';
  END_CASE;
  IF CAUSE = NO_REASON THEN
    TEXT := '';
  ELSE
    TEXT := CONCAT('Lever ', INT_TO_STRING(LEVER), TEXT);
  END_IF;
END_FUNCTION_BLOCK
