(* A rule of degree 2t for the surface measure writes |x|^(2t) as a sum of powers of linear forms.
   The sphere's moments are those of independent Gaussians, up to a factor for each degree. *)
From Certgen Require Import Moments.

(* The sum over j of C(k, j) f(j) g(k - j). *)
Fixpoint convolve (k : nat) (f g : nat -> R) : R :=
  match k with
  | O => f O * g O
  | S k => convolve k (fun j => f (S j)) g + convolve k f (fun j => g (S j))
  end.

Lemma convolve_total {A} (l : list A) c k : forall w f g F G,
  (forall i j, (i + j = k)%nat -> total (fun a => w a * f a i * g a j) l = c * F i * G j) ->
  total (fun a => w a * convolve k (f a) (g a)) l = c * convolve k F G.
Proof.
  induction k; intros w f g F G H; simpl.
  - rewrite <- Rmult_assoc, <- (H O O) by easy. apply total_ext; intros; ring.
  - erewrite total_ext by (intros; apply Rmult_plus_distr_l).
    rewrite total_plus, Rmult_plus_distr_l.
    f_equal; apply IHk; intros; apply H; lia.
Qed.

Lemma convolve_comm k : forall f g, convolve k f g = convolve k g f.
Proof. induction k; intros; simpl; [|rewrite (IHk f), (IHk g)]; ring. Qed.

Lemma convolve_linear k c : forall f f1 f2 g, (forall j, f j = c * f1 j + f2 j) ->
  convolve k f g = c * convolve k f1 g + convolve k f2 g.
Proof.
  induction k; intros f f1 f2 g H; simpl; [rewrite H; ring|].
  rewrite (IHk f f1 f2), (IHk (fun j => f (S j)) (fun j => f1 (S j)) (fun j => f2 (S j))); auto.
  ring.
Qed.

Lemma convolve_scale k c f f1 g : (forall j, f j = c * f1 j) ->
  convolve k f g = c * convolve k f1 g.
Proof.
  intros H; rewrite (convolve_linear k (c - 1) f f1 f1); [ring | intros; rewrite H; ring].
Qed.

Lemma convolve_powers a b k : (a + b) ^ k = convolve k (pow a) (pow b).
Proof.
  induction k; simpl; [ring|]. rewrite (convolve_comm k (pow a)).
  rewrite (convolve_scale k a _ (pow a)), (convolve_scale k b _ (pow b) (pow a)) by easy.
  rewrite (convolve_comm k (pow b)), IHk; ring.
Qed.

Lemma convolve_shift k : forall f g,
  convolve k (fun j => INR j * f (pred j)) g = INR k * convolve (pred k) f g.
Proof.
  induction k; intros; [simpl; ring|]. cbn [convolve pred].
  rewrite (convolve_linear k 1 _ (fun j => INR j * f (S (pred j))) f)
    by (intros [|j]; rewrite S_INR; simpl pred; simpl (INR 0); ring).
  rewrite (IHk (fun j => f (S j))), IHk, S_INR. destruct k; cbn [convolve pred]; simpl (INR 0);
    ring.
Qed.

(* The k-th moment of a Gaussian of variance s / 2. *)
Definition gauss s k := if Nat.even k then rising (1 / 2) (Nat.div2 k) * s ^ Nat.div2 k else 0.

Lemma gauss_next s k : gauss s (S k) = s / 2 * (INR k * gauss s (pred k)).
Proof.
  destruct k as [|k]; [cbn; ring|]. rewrite S_INR; unfold gauss; simpl.
  destruct (Nat.even k) eqn:E; [|ring]. apply Nat.even_spec in E as [j ->].
  rewrite Nat.div2_double, mult_INR; simpl; field.
Qed.

Lemma gauss_sum s r k : convolve k (gauss s) (gauss r) = gauss (s + r) k.
Proof.
  induction k as [[|k] IH] using lt_wf_ind; [cbn; ring|]. cbn [convolve].
  rewrite (convolve_comm k (gauss s)), !(convolve_scale _ _ _ _ _ (gauss_next _)), !convolve_shift.
  rewrite (convolve_comm _ (gauss r)), IH, gauss_next by lia. field.
Qed.

Lemma gauss_scale a k : gauss (a * a) k = a ^ k * gauss 1 k.
Proof.
  unfold gauss; destruct (Nat.even k) eqn:E; [|ring]. apply Nat.even_spec in E as [j ->].
  rewrite Nat.div2_double, pow1, pow_mult; simpl; rewrite !Rmult_1_r; ring.
Qed.

Definition gausses alpha := fold_right (fun k p => gauss 1 k * p) 1 alpha.

Lemma powers_of_forms {A} (l : list A) x : forall k c w y,
  (forall a, In a l -> length (y a) = length x) ->
  (forall alpha, length alpha = length x -> list_sum alpha = k ->
    total (fun a => w a * monomial alpha (y a)) l = c * gausses alpha) ->
  total (fun a => w a * dot x (y a) ^ k) l = c * gauss (sum (squares x)) k.
Proof.
  induction x as [|b x IH]; intros k c w y L M; simpl.
  - destruct k; [etransitivity; [now apply (M []) | cbn; ring]|].
    rewrite gauss_next, total_zero; [|intros; simpl]; lra.
  - rewrite <- gauss_sum, <- (convolve_total l c k w
      (fun a => pow (b * hd 0 (y a))) (fun a => pow (dot x (tl (y a))))).
    + apply total_ext; intros a ?%L. rewrite <- convolve_powers. now destruct (y a).
    + intros i j <-. apply IH; [intros a ?%L; destruct (y a); simpl in *; lia|].
      intros alpha La <-. rewrite (total_factor (b ^ i) _ (fun a =>
        w a * monomial (i :: alpha) (y a))).
      * rewrite M, gauss_scale by (simpl; lia). simpl; ring.
      * intros a ?%L; destruct (y a); [easy|]. rewrite Rpow_mult_distr; simpl; ring.
Qed.

Lemma gausses_risings alpha : gausses alpha =
  if forallb Nat.even alpha then risings (map Nat.div2 alpha)
    (repeat (1 / 2) (length alpha)) else 0.
Proof.
  induction alpha as [|k alpha IH]; [easy|]; simpl. rewrite IH; unfold gauss; rewrite pow1.
  destruct (Nat.even k), forallb; simpl; ring.
Qed.

Theorem rule_identity n degree N rule : cubature Sphere (repeat (-1 # 2) n) degree N rule ->
  forall t (p q : Z), (2 * t <=? degree)%nat && (0 <? q)%Z && (0 <? n)%nat &&
    Qeq_bool (inject_Z p * rising_Q (shape_sum (repeat (-1 # 2) n)) t)
             (inject_Z q * rising_Q (1 # 2) t) = true ->
  forall x, length x = n ->
  IZR p / IZR q * sum (squares x) ^ t = weighted_sum rule (fun y => dot x y ^ (2 * t)).
Proof.
  intros [_ _ _ Inside Exact] t p q
    [[[T%Nat.leb_le Hq%Z.ltb_lt%IZR_lt]%andb_prop Hn%Nat.ltb_lt]%andb_prop
    C%Qeq_bool_eq%Qeq_eqR]%andb_prop x L.
  rewrite repeat_length in *.
  rewrite !Q2R_mult, !Q2R_int, !rising_Q_sound, shape_sum_sound in C.
  assert (Half : shapes (repeat (-1 # 2) n) = repeat (1 / 2) n).
  { rewrite shapes_repeat; f_equal; unfold Q2R; simpl; lra. }
  replace (Q2R (1 # 2)) with (1 / 2) in C by easy. rewrite Half in C.
  assert (P : 0 < rising (sum (repeat (1 / 2) n)) t).
  { apply rising_pos. clear - Hn; induction Hn; simpl in *; lra. }
  rewrite weighted_total, (powers_of_forms rule x (2 * t) (/ rising (sum (repeat (1 / 2) n)) t)).
  - unfold gauss; rewrite Nat.div2_double, Nat.even_mul; simpl orb; cbv iota.
    replace (rising (1 / 2) t) with (IZR p * rising (sum (repeat (1 / 2) n)) t / IZR q)
      by (rewrite C; field; lra).
    field; lra.
  - intros [w y] (_&?&_)%Inside; simpl; lia.
  - intros alpha La S. rewrite <- weighted_total, Exact, gausses_risings by lia. simpl.
    destruct forallb eqn:E; [|ring]. apply even_halves in E.
    fold (shapes (repeat (-1 # 2) n)). rewrite Half, La, L.
    replace (list_sum (map Nat.div2 alpha)) with t by lia. apply Rmult_comm.
Qed.
