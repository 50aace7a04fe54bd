(* The moment equations of one degree, each stated once however many monomials lead to it.
   A listed orbit gives a polynomial in its values with whole coefficients. Monomials that a
   symmetry relates give the same polynomials, whether or not it is hinted. *)
From Coq Require Import RMicromega.
From Certgen Require Export Symmetries Terms.
Open Scope R_scope.

Fixpoint powers_expr (powers : list nat) (values : list expr) (c : Z) : expr :=
  match powers with
  | [] => Int c
  | O :: powers => powers_expr powers (tl values) c
  | k :: powers => Mul (Pow (hd (Int 0) values) k) (powers_expr powers (tl values) c)
  end.
Definition terms_expr values (terms : list term) :=
  add_all (fun t => powers_expr (snd t) (Int 0 :: values) (fst t)) terms.

Fixpoint placements_expr (alpha : list nat) (values : list (expr * nat)) : expr :=
  match alpha with
  | [] => Int 1
  | e :: alpha => add_all (fun p => Mul (Mul (Int (Z.of_nat (snd (fst p)))) (Pow (fst (fst p)) e))
      (placements_expr alpha (snd p))) (picks values)
  end.

Section Sound.
  Variable u : nat -> R.

  Lemma terms_expr_value values terms :
    eval u (terms_expr values terms) = total (term_value (map (eval u) values)) terms.
  Proof.
    unfold terms_expr; rewrite eval_add_all. apply total_ext; intros [c powers] _.
    unfold term_value; cbn [fst snd]. change (0 :: map _ _) with (map (eval u) (Int 0 :: values)).
    generalize (Int 0 :: values).
    induction powers as [|[|k] powers IH]; intros [|e l]; simpl; rewrite ?IH; simpl; ring.
  Qed.

  Lemma placements_expr_value alpha : forall values,
    eval u (placements_expr alpha values) = placements alpha (revalue (eval u) values).
  Proof.
    induction alpha as [|e alpha IH]; intros; [easy|]; simpl.
    rewrite eval_add_all, picks_revalue, total_map. apply total_ext; intros; simpl.
    now rewrite IH, <- INR_IZR_INZ.
  Qed.

  Definition listed_terms alpha f :=
    terms_of (read_monomial (without_last_zeros alpha) (rows_of f)).
  Definition scale_terms s : list term -> list term := map (fun t => (s * fst t, snd t)%Z).

  Definition orbit_expr (sorted : list nat) (f : formal) (terms : list term) : expr :=
    match f with
    | FListed weight values _ => times weight (terms_expr values terms)
    | FArranged weight values => Mul weight (Mul (placements_expr sorted values)
        (Ratio (Qred (Zpos (factorial (length (expand values) - length sorted)) # repeats values))))
    end.

  Lemma orbit_expr_value alpha sorted s f : well_formed (length alpha) (denote u f) ->
    (is_arranged f = true -> s = 1%Z /\ sorted = without_last_zeros (sort alpha)) ->
    eval u (orbit_expr sorted f (scale_terms s (listed_terms alpha f))) =
    IZR s * weighted_sum (vectors (denote u f)) (monomial alpha).
  Proof.
    rewrite weighted_total; destruct f; cbn [denote vectors orbit_expr];
      rewrite total_map.
    - intros _ _. rewrite eval_times, terms_expr_value; unfold scale_terms; rewrite total_map.
      rewrite (total_factor (IZR s) _ (term_value (map (eval u) values)))
        by (intros; unfold term_value; simpl; rewrite mult_IZR; ring).
      unfold listed_terms; rewrite read_monomial_sum.
      rewrite <- !total_scale. apply total_ext; intros.
      rewrite without_last_zeros_monomial; simpl; ring.
    - intros [N L] [-> E]; [easy|]. cbn [eval fst snd].
      rewrite total_scale, (arrangements_symmetric _ _ _ N (sort_perm alpha)) by easy.
      rewrite (total_ext _ (monomial sorted))
        by (intros; subst; now rewrite without_last_zeros_monomial).
      assert (A : (length sorted <= length alpha)%nat).
      { rewrite E, (Permutation_length (sort_perm alpha)). apply without_last_zeros_length. }
      rewrite <- L in A. pose proof (arrangements_sum _ _ _ eq_refl A) as S.
      rewrite repeats_revalue in S. rewrite placements_expr_value, (Qeq_eqR _ _ (Qred_correct _)).
      rewrite expand_revalue, map_length in *. unfold Q2R; cbn [Qnum Qden].
      rewrite <- (Rmult_assoc (placements _ _)), (Rmult_comm (placements _ _)), <- S.
      field; now apply IZR_neq.
  Qed.

  Variables (D : domain) (gamma : list Q) (orbits : list formal) (hinted : list (list Z)) (k : nat).

  (* All that the equation of a monomial depends on, with the sign that makes it start positive. *)
  Definition summary alpha (terms : list (list term)) : Q * list nat * list (list term) :=
    let arranged := existsb is_arranged orbits in
    let s := match arranged, concat terms with false, (Zneg _, _) :: _ => (-1)%Z | _, _ =>
      1%Z end in
    ((inject_Z s * numerator D gamma alpha)%Q,
     if arranged then without_last_zeros (sort alpha) else [], map (scale_terms s) terms).

  Definition same_summary (a b : Q * list nat * list (list term)) : {a = b} + {a <> b}.
  Proof.
    unfold term in *; repeat first [apply Z.eq_dec | apply Pos.eq_dec | apply Nat.eq_dec |
      decide equality].
  Defined.

  Definition equation (s : Q * list nat * list (list term)) : expr :=
    let '(top, sorted, terms) := s in
    Sub (add_all (fun p => orbit_expr sorted (fst p) (snd p)) (combine orbits terms))
        (Ratio (Qred (top / denominator D gamma k))).

  Definition symmetric := match D with
    | Simplex => forallb is_arranged orbits &&
        forallb (fun g => (Qnum g =? Qnum (hd 0%Q gamma))%Z &&
          (Qden g =? Qden (hd 0%Q gamma))%positive) gamma
    | Sphere => false
    end.

  Definition equations :=
    let group := symmetries D gamma orbits hinted in
    let test := if symmetric then fun _ => true else comes_first group in
    map equation (distinct_results (fun parts a => map (read_exponent a) parts)
      (map (fun f => first_parts (rows_of f)) orbits)
      (fun alpha parts => summary alpha (map terms_of parts)) same_summary
      (exponents test symmetric (length gamma) k k []) [] []).

  Lemma read_orbits alpha : map terms_of (fold_left (fun parts a => map (read_exponent a) parts)
    (without_last_zeros alpha) (map (fun f => first_parts (rows_of f)) orbits)) =
    map (listed_terms alpha) orbits.
  Proof.
    unfold listed_terms; rewrite <- (map_map _ terms_of orbits); f_equal.
    induction (without_last_zeros alpha) as [|a l IH] using rev_ind; [easy|].
    rewrite fold_left_app, IH; simpl; rewrite map_map. apply map_ext; intros.
    unfold read_monomial; now rewrite fold_left_app.
  Qed.

  Hypothesis formed : forall f, In f orbits -> well_formed (length gamma) (denote u f).
  Notation all_vectors := (flat_map vectors (map (denote u) orbits)).

  Lemma sum_by_orbit g :
    weighted_sum all_vectors g = total (fun f => weighted_sum (vectors (denote u f)) g) orbits.
  Proof. unfold weighted_sum; fold (total (fun '(w, x) => w * g x) all_vectors).
    now rewrite total_flat_map, total_map. Qed.

  Lemma equation_sound alpha : length alpha = length gamma -> list_sum alpha = k ->
    eval u (equation (summary alpha (map (listed_terms alpha) orbits))) = 0 ->
    weighted_sum all_vectors (monomial alpha) = moment D gamma alpha.
  Proof.
    intros L K; unfold summary. set (s := if existsb is_arranged orbits then 1%Z else _).
    assert (S : IZR s = 1 \/ IZR s = -1).
    { unfold s; destruct existsb; [|destruct concat as [|[[] ?] ?]]; auto. }
    assert (Zip : forall (g : formal -> list term) l, combine l (map g l) = map (fun f =>
      (f, g f)) l).
    { induction l; simpl; congruence. }
    cbn [equation eval]. rewrite eval_add_all, map_map, Zip, total_map, sum_by_orbit, moment_Q, K.
    rewrite (total_factor (IZR s) _ (fun f =>
      weighted_sum (vectors (denote u f)) (monomial alpha))).
    - rewrite (Qeq_eqR _ _ (Qred_correct _)); unfold Qdiv. rewrite !Q2R_mult, Q2R_int.
      replace (Q2R (/ _)) with (/ Q2R (denominator D gamma k)); [destruct S as [-> | ->]; lra|].
      rewrite Q2R_inv_ext; destruct Qeq_bool eqn:E; [|easy].
      apply Qeq_bool_eq, Qeq_eqR in E. now rewrite E, Q2R_0, Rinv_0.
    - intros f I; apply orbit_expr_value; [rewrite L; auto|]. intros A; unfold s.
      now rewrite (proj2 (existsb_exists _ _) (ex_intro _ f (conj I A))).
  Qed.

  Theorem equations_sound : Forall (fun e => eval u e = 0) equations ->
    exact_at D gamma all_vectors k.
  Proof.
    rewrite Forall_forall; intros Hold.
    assert (Listed : forall alpha, length alpha = length gamma -> list_sum alpha = k ->
      (if symmetric then descends k alpha
       else comes_first (symmetries D gamma orbits hinted) alpha = true) ->
      weighted_sum all_vectors (monomial alpha) = moment D gamma alpha).
    { intros alpha L K S. apply equation_sound, Hold, in_map; try easy.
      rewrite distinct_results_eq, <- read_orbits.
      apply (in_distinct_values same_summary (fun alpha => summary alpha _) _ alpha).
      rewrite <- L; rewrite <- K at 1.
      apply (in_exponents _ _ alpha _ []); destruct symmetric; easy || lia. }
    intros alpha L K. destruct symmetric eqn:S.
    2: { rewrite sum_by_orbit. apply (first_monomials_suffice u D gamma orbits formed hinted k);
      auto. intros; rewrite <- sum_by_orbit; auto. }
    pose proof (sort_perm alpha) as P.
    unfold symmetric in S; destruct D; [|easy]. apply andb_prop in S as [Full Equal].
    transitivity (weighted_sum all_vectors (monomial (sort alpha))).
    - rewrite !sum_by_orbit; apply total_ext; intros f I. pose proof (all_of Full I).
      apply formed in I; destruct f; [easy|]; destruct I. rewrite !weighted_total; simpl.
      rewrite !total_map; simpl. rewrite !total_scale; f_equal. apply arrangements_symmetric;
        congruence.
    - rewrite Listed; [|now rewrite <- P..|apply sort_descends; lia].
      replace gamma with (repeat (hd 0%Q gamma) (length alpha));
        [now rewrite (moment_perm _ _ _ P)|].
      rewrite L; symmetry; apply Forall_eq_repeat, Forall_forall.
      intros [] [?%Z.eqb_eq ?%Pos.eqb_eq]%(all_of Equal)%andb_prop. destruct (hd _ _); simpl in *;
        congruence.
  Qed.
End Sound.
