(* Polynomial expressions in symbols, and their value in any arithmetic that tracks the reals. *)
From Certgen Require Export Sums.

Inductive expr :=
| Int (z : Z) | Ratio (q : Q) | Symbol (i : nat)
| Add (a b : expr) | Sub (a b : expr) | Mul (a b : expr) | Opp (a : expr)
| Over (a : expr) (p : positive) | Pow (a : expr) (k : nat).

Fixpoint eval (u : nat -> R) (e : expr) : R :=
  match e with
  | Int z => IZR z | Ratio q => Q2R q | Symbol i => u i
  | Add a b => eval u a + eval u b | Sub a b => eval u a - eval u b
  | Mul a b => eval u a * eval u b | Opp a => - eval u a
  | Over a p => eval u a / IZR (Zpos p) | Pow a k => eval u a ^ k
  end.

Definition add_all {A} (f : A -> expr) l := fold_right (fun a => Add (f a)) (Int 0) l.
Definition times a b := match b with Int 0 => b | _ => Mul a b end.

Definition is_one e := match e with Int 1 | Pow _ O => true | _ => false end.

Lemma eval_one u e : is_one e = true -> eval u e = 1.
Proof. now destruct e as [[|[]|]| | | | | | | |? []]. Qed.

Lemma eval_add_all {A} u (f : A -> expr) l : eval u (add_all f l) = total (fun a => eval u (f a)) l.
Proof. induction l; simpl; [easy | now rewrite IHl]. Qed.

Lemma eval_times u a b : eval u (times a b) = eval u a * eval u b.
Proof. destruct b as [[]| | | | | | | |]; simpl; ring. Qed.

Record arithmetic (A : Type) := {
  of_Q : Q -> A; of_symbol : nat -> A; add : A -> A -> A; mul : A -> A -> A; opp : A -> A }.

Section Interpret.
  Context {A : Type} (ops : arithmetic A).

  Fixpoint power (a : A) (p : positive) : A :=
    match p with
    | xH => a
    | xO p => let b := power a p in mul _ ops b b
    | xI p => let b := power a p in mul _ ops a (mul _ ops b b)
    end.

  (* [known] may offer the powers of an expression. *)
  Definition interpret_with (known : expr -> option (positive -> A)) := fix go e : A :=
    match e with
    | Int z => of_Q _ ops (inject_Z z) | Ratio q => of_Q _ ops q | Symbol i => of_symbol _ ops i
    | Add a b => add _ ops (go a) (go b)
    | Sub a b => add _ ops (go a) (opp _ ops (go b))
    | Mul a b => if is_one a then go b else if is_one b then go a else mul _ ops (go a) (go b)
    | Opp a => opp _ ops (go a)
    | Over a p => mul _ ops (go a) (of_Q _ ops (1 # p))
    | Pow a O => of_Q _ ops 1
    | Pow a (S k) => match known a with Some f => f | None => power (go a) end (Pos.of_succ_nat k)
    end.
  Definition interpret := interpret_with (fun _ => None).

  (* Slopes speak of the values at two points; the other arithmetics ignore the second. *)
  Variables (tracks : A -> R -> R -> Prop) (u v : nat -> R).
  Hypothesis tracks_Q : forall q, tracks (of_Q _ ops q) (Q2R q) (Q2R q).
  Hypothesis tracks_symbol : forall i, tracks (of_symbol _ ops i) (u i) (v i).
  Hypothesis tracks_add : forall a b x x' y y',
    tracks a x x' -> tracks b y y' -> tracks (add _ ops a b) (x + y) (x' + y').
  Hypothesis tracks_mul : forall a b x x' y y',
    tracks a x x' -> tracks b y y' -> tracks (mul _ ops a b) (x * y) (x' * y').
  Hypothesis tracks_opp : forall a x x', tracks a x x' -> tracks (opp _ ops a) (- x) (- x').

  Lemma tracks_power a x x' p :
    tracks a x x' -> tracks (power a p) (x ^ Pos.to_nat p) (x' ^ Pos.to_nat p).
  Proof.
    intros H; induction p; rewrite ?Pos2Nat.inj_xI, ?Pos2Nat.inj_xO, ?Pos2Nat.inj_1; simpl;
      rewrite ?Nat.add_0_r, ?pow_add, ?Rmult_1_r; auto.
  Qed.

  Lemma interpret_sound e : tracks (interpret e) (eval u e) (eval v e).
  Proof.
    assert (Whole : forall z, tracks (of_Q _ ops (inject_Z z)) (IZR z) (IZR z)).
    { intros; replace (IZR z) with (Q2R (inject_Z z)) by (unfold Q2R; simpl; field); auto. }
    unfold interpret; induction e; simpl; unfold Rminus; auto.
    - destruct (is_one e1) eqn:One; [now rewrite !(eval_one _ _ One), !Rmult_1_l|].
      destruct (is_one e2) eqn:Two; [now rewrite !(eval_one _ _ Two), !Rmult_1_r | auto].
    - apply tracks_mul; [easy|]. now rewrite <- (Rmult_1_l (/ _)); apply (tracks_Q (1 # p)).
    - destruct k; [apply (Whole 1%Z)|]. rewrite <- (SuccNat2Pos.id_succ k). now apply tracks_power.
  Qed.
End Interpret.
