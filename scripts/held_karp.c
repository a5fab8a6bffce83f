/* Plain Held-Karp, the rival of the tsp example. It reads n and a full matrix from standard input, and
 * prints what the example prints: of the shortest tours from city 1, the first in dictionary order. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST = 21 };

int main(void) {
    int n, distance[MOST][MOST];
    if (scanf("%d", &n) != 1 || n < 2 || n > MOST) return 2;
    for (int from = 0; from < n; from++)
        for (int to = 0; to < n; to++)
            if (scanf("%d", &distance[from][to]) != 1) return 2;

    /* The shortest way home from each city, through a set of the others. Bit i is city i + 1. */
    unsigned all = (1u << (n - 1)) - 1;
    int (*home)[n] = malloc(sizeof *home * (all + 1));
    if (!home) return 1;
    for (unsigned set = 0; set <= all; set++)
        for (int from = set == all ? 0 : 1; from < n; from++) {
            if (from > 0 && set >> (from - 1) & 1) continue;
            int least = set ? INT_MAX : distance[from][0];
            for (unsigned rest = set; rest; rest &= rest - 1) {
                int bit = __builtin_ctz(rest);
                int length = distance[from][bit + 1] + home[set ^ 1u << bit][bit + 1];
                if (length < least) least = length;
            }
            home[set][from] = least;
        }

    printf("%d %d\n1", n, home[all][0]);
    for (unsigned set = all, from = 0; set;) {
        unsigned bit = 0;
        while (!(set >> bit & 1) ||
               distance[from][bit + 1] + home[set ^ 1u << bit][bit + 1] != home[set][from])
            bit++;
        set ^= 1u << bit;
        from = bit + 1;
        printf(" %u", from + 1);
    }
    puts("");
}
