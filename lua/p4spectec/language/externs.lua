-- The externs of a user's language. The engine explains a failure by running again, which an extern
-- with effects must not do. So its answers are kept, and stand in for it in that second run.

local interruption = require "p4spectec.base.interruption"

-- A failure after more calls than this is not explained.
local MOST_CALLS = 100000

---@class p4spectec.LanguageExterns
---@field private logging table<string, function> those that are not pure, as the spec has them
---@field private calls { name: string, inputs: table, outputs: table }[]
local Externs = {}
Externs.__index = Externs

---Gives a spec its externs.
---@param spec p4spectec.Spec
---@param given table as in a language's definition
---@return p4spectec.LanguageExterns
function Externs.connect(spec, given)
  local self = setmetatable({ logging = {}, calls = {} }, Externs)
  for name, extern in pairs(given) do
    if type(extern) == "function" then extern = { extern } end
    local function logging(...)
      local call = { name = name, inputs = { ... }, outputs = table.pack(extern[1](...)) }
      if #self.calls <= MOST_CALLS then table.insert(self.calls, call) end
      return table.unpack(call.outputs, 1, call.outputs.n)
    end
    self.logging[name] = not extern.pure and logging or nil
    spec:extern(name, self.logging[name] or extern[1], { pure = extern.pure })
  end
  return self
end

function Externs:forget()
  self.calls = {}
end

local function key_of(values)
  local texts = {}
  for index, value in ipairs(values) do
    texts[index] = ("%q"):format(tostring(value))
  end
  return table.concat(texts)
end

---The outputs of each extern by its inputs; nil if they do not follow from those.
local function answers_in(calls)
  local answers = {}
  for _, call in ipairs(calls) do
    answers[call.name] = answers[call.name] or {}
    local known, key = answers[call.name], key_of(call.inputs)
    if known[key] and key_of(known[key]) ~= key_of(call.outputs) then return nil end
    known[key] = call.outputs
  end
  return answers
end

local function fail_again(spec, answers, frame)
  for name, known in pairs(answers) do
    spec:extern(name, function(...)
      local outputs = assert(known[key_of { ... }])
      return table.unpack(outputs, 1, outputs.n)
    end, { pure = true })
  end
  local result, again = spec:run(frame.name, table.unpack(frame.inputs))
  return result == nil and again.kind == "failure" and again.derivation and again
end

---A failure of the calls since `forget`, with its derivation if that can be found.
---@param spec p4spectec.Spec
---@param cause p4spectec.Failure
---@return p4spectec.Failure
function Externs:explained(spec, cause)
  local is_bare = cause.kind == "failure" and self.calls[1] and #cause.derivation == 1
  local answers = is_bare and #self.calls <= MOST_CALLS and answers_in(self.calls)
  if not answers then return cause end
  local _ <close> = setmetatable({}, {
    __close = function()
      for name in pairs(answers) do
        spec:extern(name, self.logging[name])
      end
    end,
  })
  local finished, again = interruption.pcall(fail_again, spec, answers, cause.derivation[1])
  return finished and again or cause
end

return Externs
