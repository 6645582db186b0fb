local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"
local prose = require "p4spectec.cli.prose"
local verdict_of = require("p4spectec.base.failure").verdict

---@class p4spectec.cli.Splice: p4spectec.Command
local splice = {}

function splice.declare(command)
  command
    :summary("Fill the anchors of a document.")
    :description(
      "Copy a document, and replace anchors such as ${func-prose: f} by prose or source."
    )
    :epilog "Example: p4spectec splice --spec rules/ manual.in.adoc -o manual.adoc"
  command
    :argument("IN", "A document, a folder of them, or - for standard input.")
    :args("+")
    :target "inputs"
  command
    :option(
      "-o --output",
      "The file or folder to write, or - for standard output; one for each IN."
    )
    :count("*")
    :argname "OUT"
  command:flag("--inplace", "Write over each IN, which loses its anchors.")
  options.spec(command)
  prose.renderer_option(command, "asciidoc")
  splice.strict_flag(command)
end

---@param command table argparse's
function splice.strict_flag(command)
  command:flag("--strict", "Fail on faulty hints, unknown keys and unmentioned definitions.")
end

---Shows the outcome of splicing, and gives the exit status.
---@param warnings? p4spectec.Diagnostic[]
---@param failure? p4spectec.Failure
---@return integer
function splice.report(warnings, failure)
  for _, diagnostic in ipairs(warnings or failure.diagnostics or {}) do
    output.diagnostic(diagnostic)
  end
  if warnings then return output.STATUS.pass end
  output.diagnostic(failure)
  return output.STATUS[verdict_of(failure)]
end

function splice.run(arguments)
  local inputs, outputs = arguments.inputs, arguments.output
  if #outputs ~= (arguments.inplace and 0 or #inputs) then
    return output.failed { message = "give one --output for each document, or else --inplace" }
  end
  for index, path in ipairs(outputs) do
    outputs[index] = path == "-" and "/dev/stdout" or path
  end
  local spec, failure = options.load_spec(arguments)
  if not spec then return output.failed(failure) end
  local settings = { renderer = arguments.renderer, strict = arguments.strict }
  settings.in_place, outputs = arguments.inplace, outputs[1] and outputs
  return splice.report(require("p4spectec.prose").splice(spec, inputs, outputs, settings))
end

return splice
