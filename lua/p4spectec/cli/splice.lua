local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"
local prose = require "p4spectec.cli.prose"

---@class p4spectec.cli.Splice: p4spectec.Command
local splice = {}

function splice.declare(command)
  command
    :summary("Fill the anchors of a document.")
    :description(
      "Copy a document, and replace anchors such as ${func-prose: f} by prose or source."
    )
    :epilog "Example: p4spectec splice --spec rules/ manual.in.adoc -o manual.adoc"
  command:argument("IN", "A document, a folder of them, or - for standard input."):target "input"
  command
    :option("-o --output", "The file or folder to write, or - for standard output.")
    :count(1)
    :argname "OUT"
  options.spec(command)
  prose.renderer_option(command, "asciidoc")
  splice.strict_flag(command)
end

---@param command table argparse's
function splice.strict_flag(command)
  command:flag("--strict", "Fail on unknown keys, and on definitions that no anchor mentions.")
end

---Shows the outcome of splicing, and gives the exit status.
---@param warnings? p4spectec.Diagnostic[]
---@param failure? p4spectec.Failure
---@return integer
function splice.report(warnings, failure)
  for _, diagnostic in ipairs(warnings or failure.diagnostics or {}) do
    output.diagnostic(diagnostic)
  end
  return warnings and output.STATUS.pass or output.failed(failure)
end

function splice.run(arguments)
  local spec, failure = options.load_spec(arguments)
  if not spec then return output.failed(failure) end
  local settings = { renderer = arguments.renderer, strict = arguments.strict }
  local path = arguments.output == "-" and "/dev/stdout" or arguments.output
  return splice.report(require("p4spectec.prose").splice(spec, arguments.input, path, settings))
end

return splice
