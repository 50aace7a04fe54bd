(* Values for the symbols exist: theta of a field, or the unknowns of a box.
   Equations that hold exactly in the field are set aside, and Newton.v solves the rest. *)
From Certgen Require Export Balls.
From Certgen Require Import Exact Newton.

(* The symbols in units of 2^-bits, each within 2^slack units; the bits that should do for the
   Jacobian; and signed permutations that may be symmetries. Wrong hints only make a proof fail, or
   slow. *)
Record hints := Hints {
  bits : positive; slack : Z; center : list bigZ; coarse : positive; group : list (list Z) }.
Definition unit_of h := in_bits (bits h).
Definition radius_of h := (2 ^ BigZ.of_Z (slack h))%bigZ.
Definition symbols_of h := around (center h) (radius_of h).

(* The first of [given], if it holds only symbol 0, is the field's polynomial. *)
Definition check_solution h (given derived : list expr) :=
  let modulus := modulus_of given in
  let system := given ++ filter (fun e => negb (vanishes modulus e)) derived in
  solvable (bits h) (coarse h) system (center h) (radius_of h).

Theorem check_solution_sound h given derived : check_solution h given derived = true ->
  0 < real_of (unit_of h) /\ exists u, (forall i, encloses (unit_of h) (symbols_of h i) (u i)) /\
    Forall (fun e => eval u e = 0) given /\ Forall (fun e => eval u e = 0) derived.
Proof.
  intros (u&?&[Given Rest]%Forall_app)%solvable_sound.
  split; [apply in_bits_pos|]; exists u; repeat split; auto. rewrite Forall_forall in Rest |- *;
    intros e I.
  destruct (vanishes (modulus_of given) e) eqn:V; [now apply (vanishes_sound u given)|].
  apply Rest, filter_In; now rewrite V.
Qed.

Inductive claim :=
| NoClaim | Both (a b : claim) | Less (a b : expr) | Within (a r : expr) | IsZero (a : expr).

Fixpoint holds u c : Prop :=
  match c with
  | NoClaim => True
  | Both a b => holds u a /\ holds u b
  | Less a b => eval u a < eval u b
  | Within a r => Rabs (eval u a) <= eval u r
  | IsZero a => eval u a = 0
  end.

Fixpoint zeros c := match c with Both a b => zeros a ++ zeros b | IsZero a => [a] | _ => [] end.

Fixpoint check_bounds (enclose : expr -> ball) c :=
  match c with
  | Both a b => check_bounds enclose a && check_bounds enclose b
  | Less a b => below (enclose a) (enclose b)
  | Within a r => below (enclose (Opp r)) (enclose a) && below (enclose a) (enclose r)
  | _ => true
  end.

Lemma check_bounds_sound (unit : precision) enclose u c : 0 < real_of unit ->
  (forall e, encloses unit (enclose e) (eval u e)) ->
  Forall (fun e => eval u e = 0) (zeros c) -> check_bounds enclose c = true -> holds u c.
Proof.
  intros P E; pose proof (fun a b => below_sound _ P _ _ _ _ (E a) (E b)) as Below.
  induction c; cbn [zeros check_bounds holds]; auto.
  - intros []%Forall_app []%andb_prop; auto.
  - intros _ [?%Below ?%Below]%andb_prop; apply abs_le; simpl in *; lra.
  - now intros ?%Forall_inv.
Qed.

Inductive failure := Gammas | Equations | Bounds | WeightsOrNodes | Distinctness | NodeCount |
  SignBalance.
Definition unless (passed : bool) (f : failure) (others : list failure) :=
  if passed then others else f :: others.

Lemma unless_nil passed f others : unless passed f others = [] -> passed = true /\ others = [].
Proof. now destruct passed. Qed.

(* The tactic leaves the checks to the kernel, so that they run once and not twice. If the kernel
   refuses, a second run names those that fail. *)
Ltac run_checks :=
  (abstract vm_cast_no_check (eq_refl (@nil failure))) || (vm_compute; reflexivity).
