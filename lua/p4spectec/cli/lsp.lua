local options = require "p4spectec.cli.options"

---@class p4spectec.cli.Lsp: p4spectec.Command
local lsp = {}

function lsp.declare(command)
  command
    :summary("Serve an editor.")
    :description(
      "Be a language server for rules and programs, on standard input and output. "
        .. "A file p4spectec.flags in a project's root may hold arguments of `check`."
    )
    :epilog "Example: p4spectec lsp, as the command that an editor starts"
  command:flag("--stdio", "Some editors pass this; it has no effect.")
end

---@type lsp.FlagReader
function lsp.read_flags(words)
  local parser = require "argparse"():add_help(false)
  parser:argument("PROGRAM"):args("*"):target "programs"
  parser:flag "--instantiate"
  parser:option "--arch"
  options.language(parser)
  options.programs(parser)
  options.engine(parser)
  local parsed, arguments = parser:pparse(require("p4spectec.cli.parser").normalized(words))
  if not parsed then return nil, (arguments:gsub("\n", "; ")) end
  local check = options.for_check(arguments)
  check.instantiate = arguments.instantiate
  return {
    spec = options.spec_paths(arguments),
    load = options.for_load(arguments),
    check = check,
    warnings = arguments.warnings,
    programs = arguments.programs,
  }
end

function lsp.run()
  return require("p4spectec.lsp").serve(lsp.read_flags)
end

return lsp
