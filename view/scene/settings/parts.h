/* The types of the settings in parts.def. */
#pragma once
