#include "stats/controls.h"

/* A column is taken to repeat those before it if they leave less than this share of its squares. */
#define LEAST_NEW_SHARE 1e-9

/* The denominator and the controls. The numerator comes after them. */
enum { N_COLUMNS = 1 + LW_MOST_CONTROLS };

/* The normal equations. */
typedef struct {
    double of[N_COLUMNS][N_COLUMNS + 1];
} Products;

static Products add_batch(Products products, const LwRatios *ratios, const LwControls *controls, guint index,
                          double weight)
{
    double row[N_COLUMNS + 1] = {ratios->below[index], [N_COLUMNS] = ratios->above[index]};
    memcpy(&row[1], controls[index].of, sizeof controls->of);
    for (int i = 0; i < N_COLUMNS; i++)
        for (int j = 0; j <= N_COLUMNS; j++)
            products.of[i][j] += weight * row[i] * row[j];
    return products;
}

/* By Gauss and Jordan, leaving out the columns that have nothing new on the scale of `all` batches. */
static LwControls solve(Products products, const Products *all)
{
    gboolean used[N_COLUMNS];
    for (int i = 0; i < N_COLUMNS; i++) {
        used[i] = products.of[i][i] > LEAST_NEW_SHARE * all->of[i][i];
        for (int other = 0; other < N_COLUMNS && used[i]; other++) {
            double factor = other == i ? 0 : products.of[other][i] / products.of[i][i];
            for (int j = i; j <= N_COLUMNS; j++)
                products.of[other][j] -= factor * products.of[i][j];
        }
    }
    LwControls coefficients;
    for (int i = 1; i < N_COLUMNS; i++)
        coefficients.of[i - 1] = used[i] ? products.of[i][N_COLUMNS] / products.of[i][i] : 0;
    return coefficients;
}

LwControls lw_ratios_fit_controls(const LwRatios *ratios, const LwControls *controls, LwControls *without)
{
    Products all = {0};
    for (guint i = 0; i < ratios->count; i++)
        all = add_batch(all, ratios, controls, i, 1);
    for (guint i = 0; i < ratios->count; i++)
        without[i] = solve(add_batch(all, ratios, controls, i, -1), &all);
    return solve(all, &all);
}
