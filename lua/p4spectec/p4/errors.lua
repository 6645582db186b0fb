-- All the errors of a P4 program whose first is known: `failure.diagnostics`.

local failure = require "p4spectec.base.failure"
local includes = require "p4spectec.p4.includes"
local preprocess = require "p4spectec.p4.preprocessor"
local recovery = require "p4spectec.language.recovery"

local errors = {}

local function suspect_of(program, value, advise)
  local binding = program._binding
  local suspect = { program = program, start = "p4program", value = value, advise = advise }
  suspect.called = binding.called
  function suspect.judge(edited)
    local ir, cause = binding.check(program.spec, edited, program._choice)
    return not ir and program:_diagnose(cause) or nil
  end
  return suspect
end

---@param program p4spectec.Program
---@param value any the program as the rules took it
---@param first p4spectec.ProgramFailure
---@return p4spectec.ProgramFailure[] others
function errors.after_typing(program, value, first)
  return recovery.others(suspect_of(program, value, includes(program._parsed)), first)
end

local function type_errors(program, repaired)
  program._parsed = repaired
  local value = failure.catch(program._binding.program, program.spec, repaired)
  local suspect = value and suspect_of(program, value, repaired.advise)
  local first = suspect and suspect.judge(value)
  if not first or first.kind ~= "failure" then return {} end
  local all = recovery.others(suspect, first)
  table.insert(all, 1, first)
  return all
end

---Our own parser can read on. The errors of the preprocessor, and of other parsers, stand alone.
---@param program p4spectec.Program
---@param file p4spectec.File
---@param options p4spectec.PreprocessorOptions
---@param first p4spectec.ProgramFailure
---@return p4spectec.ProgramFailure[] others
function errors.after_parsing(program, file, options, first)
  local chunks = not program._binding.reader and failure.catch(preprocess, file, options)
  if not chunks then return {} end
  local repaired = require "p4spectec.p4.repair"(chunks)
  local syntactic, others = repaired.errors, {}
  if not syntactic[1] then return {} end
  first.message = table.remove(syntactic, 1).message
  if repaired.is_cut_short then
    table.insert(syntactic, recovery.unfinished(first.file))
    return syntactic
  end
  for _, problem in ipairs(type_errors(program, repaired)) do
    while syntactic[1] and syntactic[1]._order < (problem._order or math.huge) do
      others[#others + 1] = table.remove(syntactic, 1)
    end
    if not repaired:has_reported(problem) then others[#others + 1] = problem end
  end
  return table.move(syntactic, 1, #syntactic, #others + 1, others)
end

return errors
