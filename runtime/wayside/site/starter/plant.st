(* A model of the sump, for `wayside sim`, `demo` and `hazards`. `wayside run` never runs it.
   It reads the outputs and assigns the inputs. Rules and scenarios may name its variables, and the logic may not. *)

VAR_GLOBAL
    water  : REAL := 50.0;    (* the level, in % of the sump's depth *)
    inflow : REAL := 2.0;     (* % a second *)
END_VAR

PROGRAM sump
VAR CONSTANT
    LOW_FLOAT  : REAL := 20.0;
    HIGH_FLOAT : REAL := 80.0;
    PUMP_RATE  : REAL := 4.0;    (* % a second *)
END_VAR
VAR
    second : TON;
END_VAR

(* The level moves once a second, so the simulator can skip the scans in between. *)
second(IN := NOT second.Q, PT := T#1s);
IF second.Q THEN
    water := LIMIT(0.0, water + inflow - SEL(pump, 0.0, PUMP_RATE), 100.0);
END_IF;

level_low := water > LOW_FLOAT;
level_high := water > HIGH_FLOAT;
END_PROGRAM
