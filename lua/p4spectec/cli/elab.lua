local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"

---@class p4spectec.cli.Elab: p4spectec.Command
local elab = {}

function elab.declare(command)
  command
    :summary("Check a spec and print its IL.")
    :description("Check a spec, and print it with every coercion and binding made explicit (IL).")
    :epilog "Example: p4spectec elab prelude.watsup rules/"
  options.spec_operands(command)
  command:flag("--all-warnings", "Show every warning, even if there are very many of a kind.")
end

---The other commands leave out the warnings of which there are very many.
local function show_folded(warning, in_full)
  output.diagnostic(warning)
  for _, other in ipairs(in_full and warning.others or {}) do
    output.diagnostic(other)
  end
  if in_full or not warning.others[1] then return end
  local message = ("%d more like it; --all-warnings shows them"):format(#warning.others)
  output.diagnostic { severity = "note", message = message }
end

function elab.run(arguments)
  local spec, failure = options.load_spec(arguments)
  if not spec then
    local status = output.failed(failure)
    output.note_kind(failure, "watsup")
    return status
  end
  for _, warning in ipairs(spec.warnings) do
    if warning.others then show_folded(warning, arguments.all_warnings) end
  end
  output.lines(spec:il())
  return output.STATUS.pass
end

return elab
