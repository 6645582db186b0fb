local files = require "p4spectec.base.files"
local interruption = require "p4spectec.base.interruption"
local misuse = require "p4spectec.base.misuse"
local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"
local source = require "p4spectec.base.source"
local verdict_of = require("p4spectec.base.failure").verdict

---@class p4spectec.cli.Parse: p4spectec.Command
local parse = {}

function parse.declare(command)
  command
    :summary("Parse programs, and print them back.")
    :description("Parse programs without checking them, and print them as the spec's syntax does.")
    :epilog "Example: p4spectec parse --spec spec-concrete --roundtrip switch.p4"
  command:argument("PROGRAM", "A file, or - for standard input."):args("+"):target "programs"
  command:flag("-r --roundtrip", "Print only whether the printed program parses to the same.")
  options.spec(command)
  options.language(command)
  options.preprocessor(command)
end

local function parsed_again(language, text, settings)
  local path = os.tmpname()
  local _ <close> = setmetatable({}, {
    __close = function()
      os.remove(path)
    end,
  })
  local written, problem = files.replace(path, text)
  if not written then return nil, { kind = "error", message = problem } end
  return language.parse(path, { spec = settings.spec })
end

---@return string? text
---@return table? failure
local function text_of(language, path, settings, is_roundtrip)
  local tree, failure = language.parse(path, settings)
  if tree == nil then return nil, failure end
  local printed, text = interruption.pcall(language.write, settings.spec, tree)
  if not printed then
    local message = "the program parses, but cannot be printed: " .. misuse.words(text)
    return nil, { kind = "error", message = message, file = path }
  end
  if not is_roundtrip then return text end
  local again, problem = parsed_again(language, text, settings)
  if again == tree then return path .. ": Roundtrip successful" end
  local reason = problem and problem.message or "it parses to another program"
  local message = "Roundtrip failed: " .. reason
  return nil, { kind = problem and problem.kind or "failure", message = message, file = path }
end

function parse.run(arguments)
  local spec, problem = options.load_spec(arguments)
  if not spec then return output.failed(problem) end
  local settings, status = options.for_check(arguments, spec), output.STATUS.pass
  local language, faulty = require("p4spectec")._language(settings)
  if not language then return output.failed(faulty) end
  for _, path in ipairs(arguments.programs) do
    local text, failure =
      output.guarded(path, text_of, language, path, settings, arguments.roundtrip)
    if text then output.lines(source.printable(text)) end
    for _, diagnostic in ipairs(failure and output.errors_of(failure) or {}) do
      -- What a rule objects to is an error of typing.
      if not diagnostic.rule then output.diagnostic(diagnostic) end
    end
    status = math.max(status, output.STATUS[verdict_of(failure)])
  end
  return status
end

return parse
