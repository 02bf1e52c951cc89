/* The types of the settings in fibers.def. */
#pragma once
