/* Projects from text, and their studies run to the end. */
#pragma once

#include "model/problem.h"

/* The kind of the element with that name, which must exist. */
LwKind studies_kind(const char *name);

/* These two must succeed. `text` is a whole file, and `contents` is what stands inside <lanwright>. */
LwProject *studies_parse_file(const char *text);
LwProject *studies_parse(const char *contents);

/* Runs the first unit of a study, which must pass the checks. NULL if the run fails. */
LwPart *studies_run_checked(const LwProject *project, const char *study, GError **error);

/* Runs the one unit of a study of `kind` ("sweep" or "injection") with those attributes, on a network with
 * those contents. studies_run_all() returns the LwParts of all its units. */
LwPart *studies_run(const char *network, const char *kind, const char *attributes);
GPtrArray *studies_run_all(const char *network, const char *kind, const char *attributes);

/* The value row for all classes, which must be there. */
const LwRow *studies_get(const LwPart *part, const char *scope, LwMetric metric, LwMethod method);
gboolean studies_has_note(const LwPart *part, const char *words);

/* The row's interval, made half as wide again, holds the truth; and is no wider than `relative` of it each
 * way, so that a wrong value cannot pass. */
void studies_assert_holds(const LwRow *row, double truth, double relative);

/* A network with those contents has just one problem, with these words; or none, if they are NULL. */
void studies_assert_problem(const char *network, const char *words, LwSeverity severity);
