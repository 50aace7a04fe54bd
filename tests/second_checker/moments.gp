\\ All the equations of spec 6.7 as one identity of polynomials, with no power sums (7.2) and no
\\ list of partitions.
\\
\\ Put G(c) = 1 + sum_a c_a y_a z^a. In the product of G(v_i, v_i^2, ...) over the n coordinates,
\\ the coefficient of z^t y_a y_b ... is the sum of v^alpha over all alpha that sort to the
\\ partition (a, b, ...). That is the orbit's mean of one such monomial, times their number. The
\\ measure's moments are products over the coordinates too, so G(c)^n with c_a = (gamma + 1)_a,
\\ over (n (gamma + 1))_t, gives the same multiples of m(alpha).

MAX_T = 200;
MAX_EQUATIONS = 10^5;
MARKERS = vector(MAX_T, a, varhigher(Str("y", a)));

rising(a, m) = prod(i = 0, m - 1, a + i);

\\ A series in z is the vector of its coefficients of z^0, ..., z^t.
marked_series(coefficient, t) = concat(1, vector(t, a, coefficient(a) * MARKERS[a]));

product_coefficient(f, g, i) = sum(j = 1, i, f[j] * g[i + 1 - j]);

series_product(f, g) = vector(#f, i, product_coefficient(f, g, i));

\\ Euler's recurrence, from f (f^k)' = k f' f^k. Its cost does not grow with k.
series_power(f, k) =
{
  my(g = f);
  if(k == 1, return(f));
  for(m = 1, #f - 1, g[m + 1] = sum(j = 1, m, (j * (k + 1) - m) * f[j + 1] * g[m + 1 - j]) / m);
  g;
}

orbit_polynomial(values, counts, t) =
{
  my(factors = [series_power(marked_series(a -> values[j]^a, t), counts[j])
    | j <- [1 .. #values], values[j] != 0]);
  if(#factors == 1, return(factors[1][t + 1]));
  product_coefficient(fold(series_product, factors[^1]), factors[1], t + 1);
}

measure_polynomial(n, exponent, t) =
{
  my(series = series_power(marked_series(a -> rising(exponent + 1, a), t), n));
  series[t + 1] / rising(n * (exponent + 1), t);
}

equation_count(n, t) = polcoef(1 / prod(a = 1, min(n, t), 1 - 'x^a, 1 + O('x^(t + 1))), t);

check_moments(weights, values, counts, n, exponent, t) =
{
  my(total);
  require(t <= MAX_T && equation_count(n, t) <= MAX_EQUATIONS, "limit-exceeded");
  total = sum(i = 1, #weights, weights[i] * orbit_polynomial(values[i], counts[i], t));
  require(total - measure_polynomial(n, exponent, t) == 0, "moment-mismatch");
}
