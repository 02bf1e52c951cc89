/* Nearness is the optimal string alignment distance (Damerau 1964): the fewest letters added,
 * dropped, changed or swapped with a neighbour. It costs the product of the two lengths. */
#include "common/spelling.h"

#include <ctype.h>
#include <string.h>

#include "common/count.h"

enum { LONGEST_NAME = 80 };

static bool same_letter(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static size_t slips_between(const char *a, const char *b) {
    size_t a_length = strlen(a), b_length = strlen(b);
    if (a_length > LONGEST_NAME || b_length > LONGEST_NAME) return a_length + b_length;
    unsigned char slips[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) slips[i][0] = i;
    for (size_t j = 0; j <= b_length; j++) slips[0][j] = j;
    for (size_t i = 1; i <= a_length; i++) {
        for (size_t j = 1; j <= b_length; j++) {
            size_t best = slips[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]);
            best = min_size(best, min_size(slips[i - 1][j], slips[i][j - 1]) + 1);
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                best = min_size(best, slips[i - 2][j - 2] + 1u);
            slips[i][j] = best;
        }
    }
    return slips[a_length][b_length];
}

static const char *shortest_containing(const char *typed, TextList names) {
    const char *shortest = NULL;
    for (size_t i = 0; i < names.count; i++)
        if (strcasestr(names.items[i], typed) &&
            (!shortest || strlen(names.items[i]) < strlen(shortest)))
            shortest = names.items[i];
    return shortest;
}

const char *spelling_nearest(const char *typed, TextList names) {
    size_t length = strlen(typed);
    size_t fewest = 1 + min_size((length + 1) / 3, 3); /* one more than is forgiven */
    const char *nearest = NULL;
    for (size_t i = 0; i < names.count; i++) {
        size_t slips = slips_between(typed, names.items[i]);
        if (slips >= fewest) continue;
        fewest = slips;
        nearest = names.items[i];
    }
    return nearest || length < 3 ? nearest : shortest_containing(typed, names);
}
