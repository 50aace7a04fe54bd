(* Exact arithmetic in Q(theta): polynomials in symbol 0, modulo one that vanishes there. *)
From Bignums Require Import BigQ.
From Certgen Require Import Expressions.
Local Open Scope R_scope.

Definition real (c : bigQ) := Q2R (BigQ.to_Q c).
Fixpoint horner (p : list bigQ) (x : R) :=
  match p with [] => 0 | c :: p => real c + x * horner p x end.

(* Fractions are added over their least common denominator. To cancel them would cost more than
   it saves, because the denominators in a rule share most of their factors. *)
Definition add_numbers a b :=
  match a, b with
  | BigQ.Qq n d, BigQ.Qq m e =>
      if (d =? BigN.zero)%bigN || (e =? BigN.zero)%bigN then BigQ.add a b else
      let g := BigN.gcd d e in let d' := (d / g)%bigN in let e' := (e / g)%bigN in
      BigQ.Qq (n * BigZ.Pos e' + m * BigZ.Pos d') (d * e')
  | _, _ => BigQ.add a b
  end.

Lemma real_fraction n d : BigN.to_Z d <> 0%Z ->
  real (BigQ.Qq n d) = IZR (BigZ.to_Z n) / IZR (BigN.to_Z d).
Proof.
  intros N; unfold real, BigQ.to_Q; rewrite BigN.spec_eqb, BigN.spec_0.
  rewrite (proj2 (Z.eqb_neq _ _) N).
  unfold Q2R; cbn [Qnum Qden]. pose proof (BigN.spec_pos d). now rewrite Z2Pos.id by lia.
Qed.

Lemma real_add a b : real (add_numbers a b) = real a + real b.
Proof.
  assert (Plain : real (BigQ.add a b) = real a + real b).
  { unfold real; rewrite <- Q2R_plus. apply Qeq_eqR, BigQ.spec_add. }
  destruct a as [|n d], b as [|m e]; try exact Plain. unfold add_numbers; rewrite !BigN.spec_eqb.
  change (BigN.to_Z BigN.zero) with 0%Z.
  destruct (Z.eqb_spec (BigN.to_Z d) 0), (Z.eqb_spec (BigN.to_Z e) 0); try exact Plain.
  cbn [orb]; clear Plain; pose proof (BigN.spec_gcd d e) as G. set (g := BigN.gcd d e) in *.
  destruct (Z.gcd_divide_l (BigN.to_Z d) (BigN.to_Z e)) as [d' D].
  destruct (Z.gcd_divide_r (BigN.to_Z d) (BigN.to_Z e)) as [e' E]. rewrite <- G in D, E; clear G.
  assert (BigN.to_Z g <> 0 /\ d' <> 0 /\ e' <> 0)%Z as (?&?&?)
    by (repeat split; intros Z; rewrite Z in *; lia).
  assert (BigN.to_Z (d / g) = d' /\ BigN.to_Z (e / g) = e') as [Dg Eg]
    by (rewrite !BigN.spec_div, D, E, !Z.div_mul by easy; easy).
  rewrite !real_fraction by (rewrite ?BigN.spec_mul, ?Eg; now try apply Z.neq_mul_0).
  rewrite BigN.spec_mul, Eg.
  rewrite BigZ.spec_add, !BigZ.spec_mul; cbn [BigZ.to_Z].
  rewrite Dg, Eg, D, E, plus_IZR, !mult_IZR. field; auto using IZR_neq.
Qed.

Fixpoint poly_add (p q : list bigQ) :=
  match p, q with
  | [], _ => q | _, [] => p
  | a :: p, b :: q => add_numbers a b :: poly_add p q
  end.
Definition poly_scale c := map (BigQ.mul c).
Fixpoint trim (p : list bigQ) :=
  match p with
  | [] => []
  | c :: p => match trim p with [] => if BigQ.eq_bool c BigQ.zero then [] else [c] | q => c :: q end
  end.
(* Any multiple of the modulus may be added; this one cancels the leading term. *)
Definition reduce modulus p :=
  let c := BigQ.div_norm (nth (pred (length modulus)) p BigQ.zero) (last modulus BigQ.one) in
  trim (poly_add p (poly_scale (BigQ.opp c) modulus)).
Fixpoint poly_mul modulus (p q : list bigQ) :=
  match p with
  | [] => []
  | [c] => poly_scale c q
  | c :: p => poly_add (poly_scale c q) (reduce modulus (BigQ.zero :: poly_mul modulus p q))
  end.

(* Whole numbers have their own, faster, arithmetic. *)
Definition number_of (q : Q) := match Qden q with xH => BigQ.of_Z (Qnum q) | _ => BigQ.of_Q q end.

Lemma real_number_of q : real (number_of q) = Q2R q.
Proof.
  destruct q as [n []]; apply Qeq_eqR; try apply BigQ.spec_of_Q.
  unfold number_of, BigQ.of_Z, BigQ.to_Q; cbn [Qnum Qden]. now rewrite BigZ.spec_of_Z.
Qed.

Definition polynomials modulus := {|
  of_Q q := [number_of q]; of_symbol _ := [BigQ.zero; BigQ.one];
  add := poly_add; mul := poly_mul modulus; opp := map BigQ.opp |}.

Fixpoint univariate (e : expr) : bool :=
  match e with
  | Int _ | Ratio _ => true
  | Symbol i => Nat.eqb i 0
  | Add a b | Sub a b | Mul a b => univariate a && univariate b
  | Opp a | Over a _ | Pow a _ => univariate a
  end.

Definition polynomial modulus e := trim (interpret (polynomials modulus) e).
Definition modulus_of (equations : list expr) :=
  match equations with e :: _ => if univariate e then polynomial [] e else [] | [] => [] end.
Definition vanishes modulus e :=
  if univariate e then match polynomial modulus e with [] => true | _ => false end else false.

Lemma real_zero : real BigQ.zero = 0.
Proof. unfold real, Q2R; simpl; apply Rmult_0_l. Qed.

Lemma horner_add x p : forall q, horner (poly_add p q) x = horner p x + horner q x.
Proof.
  induction p; intros [|b q]; cbn [poly_add horner]; try ring.
  rewrite IHp, real_add; ring.
Qed.

Lemma horner_scale x c p : horner (poly_scale c p) x = real c * horner p x.
Proof.
  unfold poly_scale; induction p; cbn [map horner]; [ring|]. rewrite IHp; unfold real.
  rewrite (Qeq_eqR _ _ (BigQ.spec_mul _ _)), Q2R_mult; ring.
Qed.

Lemma horner_trim x p : horner (trim p) x = horner p x.
Proof.
  induction p as [|c p IH]; [easy|]; cbn [trim horner]. rewrite <- IH. destruct (trim p); [|easy].
  destruct BigQ.eq_bool eqn:E; [|easy]. rewrite BigQ.spec_eq_bool in E.
  apply Qeq_bool_eq, Qeq_eqR in E. fold (real c) (real BigQ.zero) in E.
  rewrite E, real_zero; simpl; ring.
Qed.

Lemma horner_mul x modulus p q : horner modulus x = 0 ->
  horner (poly_mul modulus p q) x = horner p x * horner q x.
Proof.
  intros M; induction p as [|c p IH]; cbn [poly_mul horner]; [ring|].
  destruct p; [rewrite horner_scale; simpl; ring|]. unfold reduce.
  rewrite horner_add, horner_trim, horner_add, !horner_scale, M.
  set (r := poly_mul _ _ _) in *; cbn [horner] in *. rewrite IH, real_zero; ring.
Qed.

Lemma polynomial_sound u modulus e : horner modulus (u O) = 0 -> univariate e = true ->
  horner (polynomial modulus e) (u O) = eval u e.
Proof.
  intros M U; unfold polynomial; rewrite horner_trim. transitivity (eval (fun _ => u O) e).
  - apply (interpret_sound _ (fun p x _ => horner p (u O) = x) _ u);
      cbn [polynomials of_Q of_symbol add mul opp horner].
    + intros; rewrite real_number_of; ring.
    + intros; rewrite real_zero; unfold real. rewrite (Qeq_eqR _ _ BigQ.spec_1); unfold Q2R; simpl;
        field.
    + intros; subst; apply horner_add.
    + intros; subst; now apply horner_mul.
    + intros p ? _ <-; induction p; cbn [map horner]; [ring|]. rewrite IHp; unfold real.
      rewrite (Qeq_eqR _ _ (BigQ.spec_opp _)), Q2R_opp; ring.
  - induction e; simpl in *; split_checks; rewrite ?IHe, ?IHe1, ?IHe2; auto. now destruct i.
Qed.

Theorem vanishes_sound u equations e : Forall (fun e => eval u e = 0) equations ->
  vanishes (modulus_of equations) e = true -> eval u e = 0.
Proof.
  intros H; unfold vanishes. destruct (univariate e) eqn:U; [|easy].
  rewrite <- (polynomial_sound u (modulus_of equations) e); [now destruct polynomial| |easy].
  destruct H as [|P]; [easy|]; simpl. destruct (univariate P) eqn:?; [|easy].
  now rewrite polynomial_sound.
Qed.
