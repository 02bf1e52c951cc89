/* For the few functions whose speed depends on whether they are inlined. */
#pragma once

/* A browser optimises a function for its next call, never for the one that is running. So a long
 * loop calls a function like this for each small part of its work. */
#define OFTEN_CALLED __attribute__((noinline))

#define INLINED inline __attribute__((always_inline))
