(* A rule that is exact in the highest degrees is exact in the lower ones. *)
From Certgen Require Export Sums.

Definition shapes gamma := map (fun g => Q2R g + 1) gamma.
Definition dirichlet a alpha := risings alpha a / rising (sum a) (list_sum alpha).
Definition step D := match D with Simplex => 1 | Sphere => 2 end%nat.

Lemma rising_pos a k : 0 < a -> 0 < rising a k.
Proof. induction k; simpl; intros; [lra|]. pose proof (pos_INR k); nra. Qed.

(* The exponents of x^alpha x_i^p, for each i. *)
Fixpoint raised (p : nat) (alpha : list nat) : list (list nat) :=
  match alpha with
  | [] => []
  | k :: alpha => ((p + k)%nat :: alpha) :: map (cons k) (raised p alpha)
  end.

Lemma raised_size p alpha : forall beta, In beta (raised p alpha) ->
  length beta = length alpha /\ list_sum beta = (p + list_sum alpha)%nat.
Proof.
  induction alpha; simpl; [easy|]. intros beta [<-|(b&<-&?%IHalpha)%in_map_iff]; simpl; lia.
Qed.

Lemma raised_monomial D alpha : forall x, length x = length alpha ->
  total (fun beta => monomial beta x) (raised (step D) alpha) = norm D x * monomial alpha x.
Proof.
  induction alpha as [|k alpha IH]; intros [|a x] [=]; [destruct D; cbn; ring|].
  cbn [raised]; rewrite total_cons, total_map; cbn [monomial]. rewrite total_scale, IH by easy.
  destruct D; simpl; ring.
Qed.

Lemma raised_risings alpha : forall a, length a = length alpha ->
  total (fun beta => risings beta a) (raised 1 alpha) =
  (sum a + INR (list_sum alpha)) * risings alpha a.
Proof.
  induction alpha as [|k alpha IH]; intros [|b a] [=]; [cbn; ring|].
  cbn [raised]; rewrite total_cons, total_map; cbn [risings]. rewrite total_scale, IH by easy.
  simpl; rewrite plus_INR; ring.
Qed.

Lemma raised_dirichlet a alpha : length a = length alpha -> 0 < sum a ->
  total (dirichlet a) (raised 1 alpha) = dirichlet a alpha.
Proof.
  intros L P; unfold dirichlet.
  rewrite (total_factor (/ rising (sum a) (S (list_sum alpha))) _ (fun b => risings b a)).
  - rewrite raised_risings by easy; simpl.
    pose proof (rising_pos _ (list_sum alpha) P); pose proof (pos_INR (list_sum alpha)). field; lra.
  - intros b [_ ->]%raised_size; apply Rmult_comm.
Qed.

Lemma raised_parity alpha : forall beta, In beta (raised 2 alpha) ->
  forallb Nat.even beta = forallb Nat.even alpha.
Proof.
  induction alpha; [easy|]. intros beta [<-|(b&<-&E%IHalpha)%in_map_iff]; simpl; congruence.
Qed.

Lemma raised_halves alpha : map (map Nat.div2) (raised 2 alpha) = raised 1 (map Nat.div2 alpha).
Proof. induction alpha; simpl; [easy|]. now rewrite <- IHalpha, !map_map. Qed.

Lemma raised_moment D gamma alpha : length alpha = length gamma -> 0 < sum (shapes gamma) ->
  total (moment D gamma) (raised (step D) alpha) = moment D gamma alpha.
Proof.
  intros L P; destruct D; [apply raised_dirichlet; now rewrite ?map_length|].
  unfold moment, step. erewrite total_ext by (intros b ->%raised_parity; reflexivity).
  destruct forallb; [|now apply total_zero].
  etransitivity; [symmetry; apply (total_map (dirichlet (shapes gamma)) (map Nat.div2))|].
  rewrite raised_halves.
  apply raised_dirichlet; unfold shapes; now rewrite ?map_length.
Qed.

Definition exact_at D gamma rule k := forall alpha, length alpha = length gamma ->
  list_sum alpha = k -> weighted_sum rule (monomial alpha) = moment D gamma alpha.

Lemma exact_lower D gamma rule : 0 < sum (shapes gamma) ->
  (forall w x, In (w, x) rule -> length x = length gamma /\ inside D x) ->
  forall j k, exact_at D gamma rule (step D * j + k) -> exact_at D gamma rule k.
Proof.
  intros P In_domain; induction j; intros k H; [now rewrite Nat.mul_0_r in H|].
  intros alpha L S. rewrite <- raised_moment by easy.
  rewrite (total_ext _ (fun beta => weighted_sum rule (monomial beta))).
  - erewrite total_ext by (intros; apply weighted_total). rewrite total_swap, weighted_total.
    apply total_ext; intros [w x] [? I]%In_domain; simpl.
    rewrite total_scale, raised_monomial by congruence.
    replace (norm D x) with 1; [ring | destruct D; simpl in *; lra].
  - intros beta []%raised_size. symmetry; apply (IHj (step D + k)%nat); try lia.
    now replace (step D * j + (step D + k))%nat with (step D * Datatypes.S j + k)%nat by lia.
Qed.

Lemma even_halves alpha : forallb Nat.even alpha = true ->
  list_sum alpha = (2 * list_sum (map Nat.div2 alpha))%nat.
Proof.
  induction alpha as [|k alpha IH]; [easy|]; simpl; intros [E ?%IH]%andb_prop.
  pose proof (Nat.div2_odd k) as K; unfold Nat.odd in K; rewrite E in K; simpl in K; lia.
Qed.

Lemma odd_moment gamma alpha t : list_sum alpha = (2 * t + 1)%nat -> moment Sphere gamma alpha = 0.
Proof. simpl; destruct forallb eqn:E; [apply even_halves in E; lia | easy]. Qed.

(* The same formula in rationals, which Coq can compute. *)
Fixpoint rising_Q (a : Q) (k : nat) : Q :=
  match k with O => 1 | S k => rising_Q a k * (a + inject_Z (Z.of_nat k)) end.
Fixpoint risings_Q (alpha : list nat) (x : list Q) : Q :=
  match alpha, x with
  | O :: alpha, _ :: x => risings_Q alpha x
  | k :: alpha, a :: x => rising_Q (a + 1) k * risings_Q alpha x
  | _, _ => 1
  end.
Definition shape_sum gamma : Q := fold_right (fun g s => Qred (g + 1 + s)) 0%Q gamma.
Definition numerator D gamma alpha : Q :=
  match D with
  | Simplex => risings_Q alpha gamma
  | Sphere => if forallb Nat.even alpha then risings_Q (map Nat.div2 alpha) gamma else 0
  end.
Definition order D k := match D with Simplex => k | Sphere => Nat.div2 k end.
Definition denominator D gamma k := rising_Q (shape_sum gamma) (order D k).

Lemma Q2R_int z : Q2R (inject_Z z) = IZR z.
Proof. unfold Q2R; simpl; field. Qed.
Lemma Q2R_0 : Q2R 0 = 0. Proof. apply (Q2R_int 0). Qed.
Lemma Q2R_1 : Q2R 1 = 1. Proof. apply (Q2R_int 1). Qed.

Lemma rising_Q_sound a k : Q2R (rising_Q a k) = rising (Q2R a) k.
Proof.
  induction k; [apply Q2R_1|]; simpl. now rewrite Q2R_mult, Q2R_plus, Q2R_int, <- INR_IZR_INZ, IHk.
Qed.

Lemma risings_Q_sound alpha : forall g, Q2R (risings_Q alpha g) = risings alpha (shapes g).
Proof.
  induction alpha as [|[|k] alpha IH]; intros [|a g]; try apply Q2R_1.
  - simpl; rewrite IH; ring.
  - cbn [risings_Q]. now rewrite Q2R_mult, rising_Q_sound, Q2R_plus, Q2R_1, IH.
Qed.

Lemma shape_sum_sound gamma : Q2R (shape_sum gamma) = sum (shapes gamma).
Proof.
  induction gamma as [|g gamma IH]; [apply Q2R_0|]. unfold shape_sum in *; cbn [fold_right].
  now rewrite (Qeq_eqR _ _ (Qred_correct _)), !Q2R_plus, Q2R_1, IH.
Qed.

Lemma moment_Q D gamma alpha : moment D gamma alpha =
  Q2R (numerator D gamma alpha) / Q2R (denominator D gamma (list_sum alpha)).
Proof.
  unfold denominator; rewrite rising_Q_sound, shape_sum_sound. destruct D; simpl.
  - now rewrite risings_Q_sound.
  - destruct forallb eqn:E; [|rewrite Q2R_0; lra].
    now rewrite risings_Q_sound, (even_halves _ E), Nat.div2_double.
Qed.

Lemma risings_perm a alpha beta : Permutation alpha beta ->
  risings alpha (repeat a (length alpha)) = risings beta (repeat a (length beta)).
Proof. induction 1; simpl; try congruence; ring. Qed.

Lemma shapes_repeat g n : shapes (repeat g n) = repeat (Q2R g + 1) n.
Proof. induction n; simpl; congruence. Qed.

Lemma moment_perm g alpha beta : Permutation alpha beta ->
  moment Simplex (repeat g (length alpha)) alpha = moment Simplex (repeat g (length alpha)) beta.
Proof.
  intros P; simpl; fold (shapes (repeat g (length alpha))).
  now rewrite shapes_repeat, (risings_perm _ _ _ P), (Permutation_list_sum P),
    (Permutation_length P).
Qed.

Definition check_gammas gamma := (0 <? length gamma)%nat &&
  forallb (fun g => negb (Qle_bool g (-1))) gamma.

Lemma check_gammas_sound gamma : check_gammas gamma = true ->
  Forall (fun g => -1 < Q2R g) gamma /\ 0 < sum (shapes gamma).
Proof.
  intros [L%Nat.ltb_lt Each]%andb_prop. assert (F : Forall (fun g => -1 < Q2R g) gamma).
  { apply Forall_forall; intros g H%(all_of Each)%negb_true_iff. rewrite <- (Q2R_int (-1)).
    apply Qlt_Rlt, Qnot_le_lt. intros B%Qle_bool_iff; unfold inject_Z in B; congruence. }
  split; [easy|]; clear Each. induction F as [|g [|h gamma] ? _ IH]; simpl in *; [lia | lra|].
  specialize (IH ltac:(lia)); lra.
Qed.
