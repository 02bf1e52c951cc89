/* Tunes the C library's heap for a software renderer. */
#pragma once

/* Call it first. It is only advice, and does nothing without glibc. */
void heap_prepare(void);
