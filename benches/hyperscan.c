// hyperscan RULES FILE: prints how many lines of FILE each rule matches, as `regex --which=all --tally` does.
//
// A rule is a line that starts with (?#name). The first run keeps the compiled rules in RULES.compiled, so
// that later runs do not pay for compiling, as `regex` does each time.

#define _GNU_SOURCE
#include <err.h>
#include <fcntl.h>
#include <hs/hs.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

struct bytes { char *start; size_t length; };
struct rule { const char *name; size_t lines; unsigned long long line_end; };
struct scan { struct rule *rules; struct bytes text; };

static struct bytes mapped(const char *path, int protection) {
    int file = open(path, O_RDONLY);
    off_t length = file < 0 ? 0 : lseek(file, 0, SEEK_END);
    char *start = mmap(NULL, length, protection, MAP_PRIVATE | MAP_POPULATE, file, 0);
    if (start == MAP_FAILED) err(2, "%s", path);
    return (struct bytes){start, length};
}

static int count_line(unsigned id, unsigned long long start, unsigned long long end, unsigned flags, void *context) {
    struct scan *scan = context;
    struct rule *rule = &scan->rules[id];
    if (end > rule->line_end) {
        rule->lines++;
        rule->line_end = (char *)rawmemchr(scan->text.start + end, '\n') - scan->text.start;
    }
    return 0;
}

static void compile(const char **expressions, unsigned count, const char *path) {
    unsigned *ids = calloc(count, sizeof *ids), *flags = calloc(count, sizeof *flags);
    for (unsigned id = 0; id < count; id++) ids[id] = id, flags[id] = HS_FLAG_MULTILINE;
    hs_database_t *database;
    hs_compile_error_t *error;
    if (hs_compile_multi(expressions, flags, ids, count, HS_MODE_BLOCK, NULL, &database, &error)) errx(2, "%s", error->message);
    struct bytes saved;
    hs_serialize_database(database, &saved.start, &saved.length);
    FILE *file = fopen(path, "wb");
    if (!file || !fwrite(saved.start, saved.length, 1, file) || fclose(file)) err(2, "%s", path);
}

int main(int count_of_words, char **words) {
    if (count_of_words != 3) errx(2, "usage: hyperscan RULES FILE");
    struct bytes list = mapped(words[1], PROT_READ | PROT_WRITE);
    struct scan scan = {calloc(list.length, sizeof(struct rule)), mapped(words[2], PROT_READ)};
    const char **expressions = calloc(list.length, sizeof *expressions);
    unsigned count = 0;
    for (char *rest = list.start; rest < list.start + list.length; count++) {
        scan.rules[count].name = strsep(&rest, ")") + strlen("(?#");
        expressions[count] = strsep(&rest, "\n");
    }

    char *path;
    if (asprintf(&path, "%s.compiled", words[1]) < 0) err(2, "the path");
    if (access(path, R_OK)) compile(expressions, count, path);
    struct bytes saved = mapped(path, PROT_READ);
    hs_database_t *database;
    hs_scratch_t *scratch = NULL;
    if (hs_deserialize_database(saved.start, saved.length, &database) || hs_alloc_scratch(database, &scratch) ||
        hs_scan(database, scan.text.start, scan.text.length, 0, scratch, count_line, &scan))
        errx(2, "the scan failed");
    for (unsigned id = 0; id < count; id++) printf("%zu\t%s\n", scan.rules[id].lines, scan.rules[id].name);
}
