(* Which equations give a rule its degree, on the simplex and on the sphere. *)
From Certgen Require Export Nodes.

Definition negated (r : Z * list Z) := (fst r, map Z.opp (snd r)).

(* The second half of the rows are the negatives of the first. *)
Definition antipodal f :=
  match f with
  | FListed _ _ rows => let half := firstn (Nat.div2 (length rows)) rows in
      if same_rows rows (half ++ map negated half) then true else false
  | FArranged _ _ => false
  end.

Definition same_terms (a b : list term) : {a = b} + {a <> b}.
Proof. unfold term in *; repeat first [apply Z.eq_dec | apply Nat.eq_dec | decide equality].
Defined.

Definition norm_terms (r : Z * list Z) := collect (fun k => times_power 2 k (1%Z, [])) (snd r).
Definition unit_norms f :=
  match f with
  | FListed _ values rows =>
      map (fun terms => Sub (terms_expr values terms) (Int 1))
        (distinct_values same_terms norm_terms rows)
  | FArranged _ _ => [Int 1]
  end.

(* The equation 1 = 0 stands for a claim that no equations would prove. *)
Definition degree_equations D gamma degree t orbits hinted : list expr :=
  let at_degree := equations D gamma orbits hinted in
  match D with
  | Simplex => if (degree <=? t)%nat then at_degree t else [Int 1]
  | Sphere =>
      if forallb antipodal orbits
      then if (degree <=? 2 * t + 1)%nat then at_degree (2 * t)%nat else [Int 1]
      else flat_map unit_norms orbits ++ at_degree degree ++ match degree with O => [] | S k =>
        at_degree k end
  end.

Lemma monomial_negated alpha : forall v, length v = length alpha ->
  monomial alpha (map Ropp v) = (- (1)) ^ list_sum alpha * monomial alpha v.
Proof.
  intros v L; replace (- (1)) with (/ - (1)) by field. rewrite <- monomial_scaled by easy.
  f_equal; apply map_ext; intros; field.
Qed.

Section Degrees.
  Variables (u : nat -> R) (D : domain) (gamma : list Q) (t : nat) (orbits : list formal).
  Variable hinted : list (list Z).
  Notation all_vectors := (flat_map vectors (map (denote u) orbits)).
  Notation rule := (placed D t (map (denote u) orbits)).
  Notation hold := (Forall (fun e => eval u e = 0)).
  Hypothesis formed : forall f, In f orbits -> well_formed (length gamma) (denote u f).
  Hypothesis vectors_fit : forall c v, In (c, v) all_vectors -> admissible D (length gamma) v.
  Hypothesis shapes_pos : 0 < sum (shapes gamma).
  Set Default Proof Using "All".

  Lemma exact_placed k : (forall c v, In (c, v) all_vectors -> norm D v ^ t * (/ radius D v) ^ k =
    1) ->
    hold (equations D gamma orbits hinted k) -> exact_at D gamma rule k.
  Proof.
    intros One E%equations_sound; [|easy]. intros alpha L K.
    rewrite <- (E alpha L K), !weighted_total.
    unfold placed; rewrite total_map. apply total_ext; intros [c v] I; simpl.
    unfold project; rewrite monomial_scaled, K by (rewrite L; apply (vectors_fit _ _ I)).
    transitivity (c * (norm D v ^ t * (/ radius D v) ^ k) * monomial alpha v);
      [|rewrite (One _ _ I)]; ring.
  Qed.

  Lemma exact_homogeneous : hold (equations D gamma orbits hinted (step D * t)) ->
    exact_at D gamma rule (step D * t).
  Proof.
    apply exact_placed; intros c v (_&N&_)%vectors_fit. destruct (radius_facts _ _ N) as [_ E].
    rewrite pow_mult, pow_inv, E, <- Rpow_mult_distr, Rinv_r by lra; apply pow1.
  Qed.

  Lemma exact_odd : D = Sphere -> forallb antipodal orbits = true ->
    exact_at D gamma rule (2 * t + 1).
  Proof.
    intros E A alpha L K. replace (moment D gamma alpha) with 0
      by now rewrite E, (odd_moment _ _ _ K).
    rewrite weighted_total; unfold placed; rewrite total_map, total_flat_map, total_map.
    apply total_zero; intros f I.
    assert (Len : forall p, In p (vectors (denote u f)) -> length (snd p) = length alpha).
    { intros [c v] ?; rewrite L; apply (vectors_fit c), in_flat_map; eauto using in_map. }
    apply (all_of A) in I. destruct f; [|easy]; simpl in I. destruct same_rows as [Rows|]; [|easy].
    revert Len; rewrite Rows; generalize (firstn (Nat.div2 (length rows)) rows); intros half Len.
    cbn [vectors denote] in *. rewrite total_map, total_app, total_map, <- total_plus.
    apply total_zero; intros r R; cbn [place negated fst snd].
    specialize (Len _ (in_map _ _ r (in_or_app _ _ _ (or_introl R)))); cbn [snd] in Len.
    set (v := map (entry (map (eval u) values)) (snd r)) in *.
    replace (map _ (map Z.opp _)) with (map Ropp v)
      by (unfold v; rewrite !map_map; apply map_ext; intros k; rewrite !entry_cases; destruct k;
        cbn [Z.opp]; ring).
    assert (N : norm D (map Ropp v) = norm D v).
    { rewrite E; simpl; unfold squares; rewrite map_map; f_equal; apply map_ext; intros; ring. }
    unfold project, radius; rewrite N, !monomial_scaled, monomial_negated, K
      by now rewrite ?map_length.
    rewrite (pow_add (- (1))), (pow_mult (- (1))). replace ((- (1)) ^ 2) with 1 by ring.
    rewrite pow1; ring.
  Qed.

  Lemma unit_norms_sound c v : hold (flat_map unit_norms orbits) -> In (c, v) all_vectors ->
    norm Sphere v = 1.
  Proof.
    rewrite flat_map_map, Forall_flat_map, Forall_forall. intros H (f&U%H&V%in_vectors)%in_flat_map.
    destruct f; [|apply Forall_inv in U; simpl in U; lra]. destruct V as (m&row&I&_&->).
    cbn [unit_norms] in U; rewrite Forall_map, Forall_forall in U.
    apply (in_distinct_values same_terms norm_terms), U, Rminus_diag_uniq in I. cbn [eval] in I.
    rewrite <- I, terms_expr_value; unfold norm_terms; rewrite collect_value.
    unfold norm, squares; rewrite map_map. apply total_ext; intros.
    rewrite times_power_value; unfold term_value; simpl; ring.
  Qed.

  Theorem degree_equations_sound degree : hold (degree_equations D gamma degree t orbits hinted) ->
    forall k, (k <= degree)%nat -> exact_at D gamma rule k.
  Proof.
    assert (Lower : forall top k, exact_at D gamma rule top ->
      (exists j, top = step D * j + k)%nat -> exact_at D gamma rule k).
    { intros top k H [j ->]; revert H; apply exact_lower; [easy|].
      intros w x ([c v]&[= _ <-]&?%vectors_fit)%in_map_iff. now apply project_inside. }
    assert (Never : ~ hold [Int 1]) by (intros ?%Forall_inv; simpl in *; lra).
    pose proof exact_homogeneous as Even; pose proof exact_odd as Odd;
      pose proof exact_placed as Unit.
    pose proof unit_norms_sound as Norms. unfold degree_equations; intros H k K.
    destruct D; [|destruct forallb]; cbn [step] in *.
    - destruct (Nat.leb_spec degree t); [|easy]. rewrite Nat.mul_1_l in Even.
      apply (Lower t); [auto | exists (t - k)%nat; lia].
    - destruct (Nat.leb_spec degree (2 * t + 1)); [|easy].
      destruct (Nat.Even_or_Odd k) as [[j ?]|[j ?]]; [apply (Lower (2 * t)%nat) |
        apply (Lower (2 * t + 1)%nat)];
        auto; exists (t - j)%nat; lia.
    - apply Forall_app in H as [N [Top Next]%Forall_app].
      assert (One : forall k c v, In (c, v) all_vectors ->
        norm Sphere v ^ t * (/ radius Sphere v) ^ k = 1).
      { intros j c v I; unfold radius. rewrite (Norms c v N I), sqrt_1, Rinv_1, !pow1; ring. }
      destruct (Nat.Even_or_Odd (degree - k)) as [[j ?]|[j ?]].
      + apply (Lower degree); [eauto | exists j; lia].
      + destruct degree; [lia|]. apply (Lower degree); [eauto | exists j; lia].
  Qed.
End Degrees.
