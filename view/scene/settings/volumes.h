/* The types of the settings in volumes.def. */
#pragma once
