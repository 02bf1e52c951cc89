#include "bake/commands/commands.h"

const Command *const commands[] = {
    &bake_command,   &batch_command, &open_command,   &info_command, &table_command,
    &verify_command, &pack_command,  &unpack_command, &web_command,  NULL};

bool command_parse_bundle(Arena *arena, OptionTarget target, TextList words, const char **path,
                          Error *error) {
    TextList operands = {0};
    options_reset(target, arena);
    if (!options_parse(&target, 1, words, &operands, arena, error)) return false;
    if (!operands.count) return fail_usage(error, "no bundle is named; --help shows the usage");
    if (operands.count > 1)
        return fail_usage(error, "%s: is one word too many; name one bundle", operands.items[1]);
    *path = operands.items[0];
    return true;
}
