/* Tunes the C library's heap for a software renderer. */
#pragma once

/* Call it first. It is only advice, and does nothing without glibc. */
void heap_prepare(void);

/* Has an idle core clear the pages that a picture of so many pixels is about to need. */
void heap_fetch_pages(double pixel_count);
