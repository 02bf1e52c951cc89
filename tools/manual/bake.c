#include "bake/commands/commands.h"
#include "tools/manual/manual.h"

static const char opening[] =
    ".SH DESCRIPTION\n"
    "Reads a FreeSurfer subject, statistic maps, atlases and tracts, puts them in the subject's\n"
    "scanner space, and does all the work that drawing them needs. The result is one HDF5 file, a\n"
    "bundle, which\n.BR sulcus\\-view (1)\nopens at once and h5py can read.\n"
    ".PP\n"
    "The same inputs give the same bytes. A bundle takes its name only when it is whole, and "
    "holds\n"
    "no path, no user name and, unless it says so, nothing outside the brain.\n";

static const char closing[] =
    ".SH ENVIRONMENT\n"
    ".TP\n.B SUBJECTS_DIR\nWhere a subject that is given by its bare name is looked for.\n"
    ".TP\n.B FREESURFER_HOME\nWhere FreeSurfer's table of names and colours is looked for.\n"
    ".TP\n.BR OMP_NUM_THREADS \", \" SLURM_CPUS_PER_TASK\nLimit the cores that are used.\n"
    ".SH EXAMPLES\n.nf\n"
    "sulcus\\-bake subjects/s01 \\-\\-spm glm/s01 \\-o s01.h5\n"
    "sulcus\\-bake s01.h5 \\-\\-map zstat1.nii.gz \\-\\-threshold 3.1 \\-o more.h5\n"
    "sulcus\\-bake batch subjects \\-\\-spm \\(aqglm/{subject}\\(aq \\-o bundles\n"
    "sulcus\\-bake batch cohort.csv \\-o bundles \\-\\-slurm \\-\\- \\-\\-mem=4G\n"
    ".fi\n.SH SEE ALSO\n.BR sulcus\\-view (1),\n.BR sbatch (1),\n"
    "and the pages in share/doc/sulcus.\n";

Manual manual_describe(Arena *arena) {
    Manual manual = {BAKE_PROGRAM, "prepare brains for the Sulcus viewer", opening, closing};
    for (size_t i = 0; commands[i]; i++) {
        const Command *command = commands[i];
        ManualCommand entry = {command->name, command->usage, command->summary};
        for (int t = 0; t < COMMAND_MOST_TABLES && command->tables[t]; t++)
            list_push(arena, &entry.tables, *command->tables[t]);
        list_push(arena, &manual.commands, entry);
    }
    return manual;
}
