/* How figures are written for people. */
#include <math.h>

#include "sim/base/quantity.h"
#include "tests/unit/support.h"

static void figures_have_three_digits_and_a_fitting_unit(void **state)
{
    (void)state;
    static const struct {
        enum quantity_unit unit;
        double value;
        const char *text;
    } cases[] = {
        {UNIT_MULTIPLE, 1.1, "1.10×"},      {UNIT_FRACTION, 1.0 / 11, "9.09%"},
        {UNIT_FRACTION, 0.9998, "99.98%"},  {UNIT_FRACTION, 1, "100%"},
        {UNIT_COUNT, 14502, "14,500"},      {UNIT_COUNT, -169, "-169"},
        {UNIT_BYTES, 1.2e9, "1.2 GB"},      {UNIT_BYTES, 999999, "1 MB"},
        {UNIT_SECONDS, 133.2, "2.22 min"},  {UNIT_SECONDS, INFINITY, "beyond the run"},
        {UNIT_PER_SECOND, 2334, "2,330/s"}, {UNIT_COUNT, NAN, "unknown"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_string_equal(format_quantity(cases[i].unit, cases[i].value).text, cases[i].text);
}

static void rounding_never_hides_which_side_of_a_limit_a_figure_is_on(void **state)
{
    (void)state;
    assert_string_equal(format_beside_limit(UNIT_MULTIPLE, 1.2504, 1.25).text, "1.2504×");
    assert_string_equal(format_beside_limit(UNIT_MULTIPLE, 1.1974, 1.2).text, "1.197×");
    assert_string_equal(format_beside_limit(UNIT_COUNT, 10004, 10000).text, "10,004");
    assert_string_equal(format_beside_limit(UNIT_MULTIPLE, 1.2504, 2).text, "1.25×");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(figures_have_three_digits_and_a_fitting_unit),
        cmocka_unit_test(rounding_never_hides_which_side_of_a_limit_a_figure_is_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
