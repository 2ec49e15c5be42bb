(* A model of the sump, for `wayside sim`, `prove`, `demo` and `hazards`. `wayside run` never runs it.
   It reads the outputs and assigns the inputs. Rules and scenarios may name its variables, and the logic may not. *)

VAR_GLOBAL
    water  : INT := 60;    (* the level, in % of the sump's depth *)
    inflow : INT := 10;    (* % in each step *)
END_VAR

PROGRAM sump
VAR CONSTANT
    LOW_FLOAT  : INT := 20;
    HIGH_FLOAT : INT := 70;
    PUMP_RATE  : INT := 20;    (* % in each step *)
    STEP_TIME  : TIME := T#5s;
END_VAR
VAR
    tick : TON;
END_VAR

(* The level moves in a few whole steps, which keeps the simulator and the prover quick. *)
tick(IN := NOT tick.Q, PT := STEP_TIME);
IF tick.Q THEN
    water := LIMIT(0, water + inflow - SEL(pump, 0, PUMP_RATE), 100);
END_IF;

level_low := water > LOW_FLOAT;
level_high := water > HIGH_FLOAT;
END_PROGRAM
