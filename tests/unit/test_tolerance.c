/* The statistics behind a settled verdict, against published tables. */
#include <math.h>

#include "sim/results/tolerance.h"
#include "tests/unit/support.h"

static void a_pass_at_95_percent_takes_59_clean_trials(void **state)
{
    (void)state;
    assert_near(trials_to_show(0.95), 59, 0);
    assert_true(binomial_tail(59, 59, 0.95) < 0.05 && binomial_tail(58, 58, 0.95) > 0.05);
    assert_near(binomial_tail(8, 10, 0.5), (45 + 10 + 1) / 1024.0, 1e-12);
}

/* Owen's (1963) one-sided factors k, for which mean + k * s covers 95% with a confidence of 95%. */
static void the_tolerance_bound_has_the_published_factors(void **state)
{
    (void)state;
    static const struct {
        size_t trials;
        double factor;
    } table[] = {{4, 5.144}, {10, 2.911}, {20, 2.396}, {50, 2.065}};
    for (size_t i = 0; i < sizeof table / sizeof *table; i++) {
        double values[50];
        const double n = (double)table[i].trials;
        for (size_t k = 0; k < table[i].trials; k++)
            values[k] = k % 2 ? 1 : -1;
        const struct limit limit = {&step_metrics[METRIC_PEAK],
                                    table[i].factor * sqrt(n / (n - 1))};
        assert_near(tolerance_confidence(values, table[i].trials, limit, 0.95, false), 0.95, 2e-4);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pass_at_95_percent_takes_59_clean_trials),
        cmocka_unit_test(the_tolerance_bound_has_the_published_factors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
