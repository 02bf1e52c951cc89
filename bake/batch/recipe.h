/* What a job would bake, as far as that can be told without reading its inputs. */
#pragma once

#include "bake/batch/batch.h"

/* A checksum of the program's version, the job's options and the paths of the files that they lead
 * to. It is the same from whichever folder the batch is run. */
uint64_t recipe_checksum(const Job *job);
