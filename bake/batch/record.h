/* A subject's record: what its last bake was asked, what it read, and what came of it. It holds
 * paths, so it stands beside the bundle and not in it. */
#pragma once

#include "bake/batch/batch.h"
#include "bake/log.h"

bool record_success(const Job *job, uint64_t recipe, LoggedInputs read, Error *error);

/* Touches none of the job's inputs, which may be what hung. */
void record_failure(const Job *job, uint64_t recipe, const char *message);

/* Whether the bundle is whole, and is what baking the job now would give. If not, `reason` says
 * why, and `has_failed` whether that is the error of a bake with these same options. */
typedef struct {
    bool is_current, has_failed;
    const char *reason;
} Standing;

Standing record_standing(Arena *arena, const Job *job, uint64_t recipe);
