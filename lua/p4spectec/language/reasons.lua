-- Words for a failure of rules that have no `hint(error)`. They are made of the hints that the
-- rules have for prose, and else of the failed premise and the values of its variables:
--
--   `bit<8>` cannot be cast to `int<2>`: `if w = w'` does not hold, where w is `8` and w' is `2`

local lpeg = require "lpeg"
local wording = require "p4spectec.base.wording"

local C, Cc, Ct, P, R, S, V = lpeg.C, lpeg.Cc, lpeg.Ct, lpeg.P, lpeg.R, lpeg.S, lpeg.V

local MOST_VARIABLES = 4

---Nil for what does not print, such as a context.
local function quoted(value, tidy)
  local text = value ~= nil and wording.printed(value, tidy) or ""
  return text ~= "" and ("`%s`"):format(text) or nil
end

local nested = P { "(" * ((1 - S "()") + V(1)) ^ 0 * ")" }
local angled = P { "<" * ((1 - S "<>") + V(1)) ^ 0 * ">" }
local name = "$" * (R("az", "AZ", "09") + S "_'") ^ 1
local argument = C((name * angled + nested + (1 - S "(),")) ^ 1)
local call = C(name) * angled ^ -1 * "(" * Ct(argument * (", " * argument) ^ 0) * ")"
-- A premise that is one call: the hint that tells of its failure, words before that, and the call.
local CALLING = P "(" ^ -1
  * ("if ~" * Cc("prose_true", "") + "if " * Cc("prose_false", "") + "let ?" * nested * " = " * Cc(
    "prose_in",
    "cannot get "
  ))
  * call
  * (")" * S "*?") ^ -1
  * -1

local function call_words(spec, frame, premise, tidy)
  local hint, opening, callee, arguments = CALLING:match(premise)
  if not (hint and spec:_hints(callee)[hint]) then return nil end
  for i, source in ipairs(arguments) do
    local variable = source:match "^%((%S+) as %S+%)$" or source
    arguments[i] = quoted((frame.variables or {})[variable], tidy) or source:gsub("^def ", "")
  end
  local words = spec:_hint_text(callee, hint, arguments)
  return words and opening .. words
end

local function variable_words(frame, premise, tidy)
  local clauses, seen = {}, {}
  for variable in premise:gmatch "%f[%w_$][%a][%w_']*[*?]*" do
    local text = not seen[variable] and quoted((frame.variables or {})[variable], tidy)
    if text and #clauses < MOST_VARIABLES then
      clauses[#clauses + 1], seen[variable] = ("%s is %s"):format(variable, text), true
    end
  end
  return clauses[1] and ", where " .. table.concat(clauses, " and ") or ""
end

local function inputs_of(frame, tidy)
  local items = {}
  for i, input in ipairs(frame.inputs) do
    items[i] = quoted(input, tidy) or "..."
  end
  return items
end

local function last_words(spec, frame, tidy)
  if frame.premise then
    local premise = frame.premise:gsub("%s+", " "):gsub("^%-%- ", "")
    return call_words(spec, frame, premise, tidy)
      or ("`%s` does not hold%s"):format(premise, variable_words(frame, premise, tidy))
  end
  local inputs = table.concat(inputs_of(frame, tidy), ", ")
  return ("no rule of `%s` applies to %s"):format(frame.name, inputs)
end

---The outermost judgement that can say what is false, within the innermost part of the program.
local function denial(spec, frames, tidy)
  local found
  for i = #frames, 1, -1 do
    if spec:_hints(frames[i].name).prose_false then found = frames[i] end
    if frames[i].position then break end
  end
  return found and spec:_hint_text(found.name, "prose_false", inputs_of(found, tidy))
end

local reasons = {}

---@param spec p4spectec.Spec
---@param frames p4spectec.Frame[] at least one
---@param tidy? fun(text: string): string rewrites each printed value
---@return string
function reasons.of(spec, frames, tidy)
  local last, denied = frames[#frames], denial(spec, frames, tidy)
  if denied and not last.premise then return denied end
  return (denied and denied .. ": " or "") .. last_words(spec, last, tidy)
end

return reasons
