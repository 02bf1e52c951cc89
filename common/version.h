#pragma once

#define SULCUS_VERSION "1.0.0"
