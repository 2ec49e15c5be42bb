(* A crossing on one track, which warns while any of its three circuits is occupied. *)

TYPE
  CONDITION : (UNSEEN, WORN, SOUND);
  VISIT : STRUCT
    number : UINT;
    volts : REAL;
  END_STRUCT;
END_TYPE

VAR_GLOBAL RETAIN
  inspected : BOOL;
  offset : SINT;
  serial : LINT;
  flags : WORD;
  ratio : LREAL;
  interval : TIME;
  due : DATE;
  opens : TOD;
  signed_at : DT;
  inspector : STRING;
  found : CONDITION;
  last_visit : VISIT;
  readings : ARRAY[1..2] OF INT;
END_VAR

VAR_GLOBAL
  cells_in_six : INT;
END_VAR

PROGRAM main
VAR CONSTANT
  CLEAR_TIME : TIME := T#400ms;
  DOOR_TIME : LTIME := LTIME#100ms;
  SAG_TIME : TIME := T#60ms;
END_VAR
VAR RETAIN
  counter : CTU_DINT;
END_VAR
VAR
  clear : TON;
  door : LTON;
  sag : DEBOUNCE;
  flashers : FLASHER;
END_VAR

clear(IN := west_tr AND island_tr AND east_tr, PT := CLEAR_TIME);
mill_xr := clear.Q;
flashers(RUN := NOT mill_xr OR lamp_test, PER_MINUTE := 60);
lamp_a := flashers.A;

counter(CU := rack_ok AND NOT island_tr, PV := 100000);
trains := counter.CV;

door(IN := door_open, PT := DOOR_TIME);
case_light := door.Q;

sag(IN := battery < low_volts, ON_TIME := SAG_TIME, OFF_TIME := SAG_TIME);
battery_low := sag.Q;
cells_in_six := 6 / cells;
cell_volts := battery / INT_TO_REAL(cells);

IF inspect THEN
  inspected := TRUE;
  offset := -128;
  serial := 9007199254740993;  (* too long for a JSON number that is read as a double *)
  flags := 16#BEEF;
  ratio := LREAL#1.0 / LREAL#3.0;
  interval := T#1d2h3m4s5ms;
  due := D#2031-02-28;
  opens := TOD#06:30:15;
  signed_at := DT#2030-11-05-14:45:10;
  inspector := 'Zoë "Z" Brown';
  found := WORN;
  last_visit.number := last_visit.number + 1;
  last_visit.volts := battery;
  readings[1] := -7;
  readings[2] := cells;
END_IF;
END_PROGRAM
