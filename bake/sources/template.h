/* The standard brains that --template names, each as the bake that makes it. */
#pragma once

#include "bake/request.h"

/* Finds the files of the one that `asked` names. `words` tell all that the result depends on. */
bool template_request(Arena *arena, const Request *asked, Request *request, TextList *words,
                      Error *error);
