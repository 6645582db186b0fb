local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"

---@class p4spectec.cli.Prose: p4spectec.Command
local prose = {}

---Adds --renderer, which `splice` and `doc` have too.
---@param default string
function prose.renderer_option(command, default)
  local help = "asciidoc, document, markdown, latex, plain, or a Lua file. The default is %s."
  command:option("--renderer", help:format(default)):argname "RENDERER"
end

function prose.declare(command)
  command
    :summary("Print a spec as prose.")
    :description("Print the definitions of a spec as numbered steps in English, or some of them.")
    :epilog "Example: p4spectec prose --renderer markdown Stmt_eval/conditional"
  command
    :argument("SPEC|NAME", "A file or folder is a SPEC; anything else names a definition.")
    :args("*")
    :target "operands"
  options.spec(command)
  command
    :option("--only", "A type, $function, Relation or Relation/group to print.")
    :count("*")
    :argname "NAME"
  prose.renderer_option(command, "asciidoc")
end

local function is_spec(operand)
  local is_file = operand:find "%.watsup$" or operand:find "%.spectec$"
  local is_name = operand:find "^%$?[%a_][%w_'./-]*$" and not is_file
  return not is_name or require("lfs").attributes(operand) ~= nil
end

function prose.run(arguments)
  local names = arguments.only
  for _, operand in ipairs(arguments.operands) do
    table.insert(is_spec(operand) and arguments.spec or names, operand)
  end
  local spec, failure = options.load_spec(arguments)
  if not spec then return output.failed(failure) end
  local settings =
    { names = names[1] and names, renderer = arguments.renderer, warn = output.diagnostic }
  local text, problem = require("p4spectec.prose").render(spec, settings)
  if not text then return output.failed(problem) end
  output.lines(text)
  return output.STATUS.pass
end

return prose
