-- What `#pragma` and `_Pragma` do. P4's own `@pragma` is the parser's business.

local scanner = require "p4spectec.p4.preprocessor.scanner"

local PRAGMAS = {}

function PRAGMAS.once(run)
  run:include_no_more()
end

local function macro_name(run, operand, offset)
  return operand:match '^%( ?"(.-)" ?%)' or run:reject('expected ("NAME") in this pragma', offset)
end

function PRAGMAS.push_macro(run, operand, offset)
  local name = macro_name(run, operand, offset)
  run.pushed[name] = { macro = run.macros[name], below = run.pushed[name] }
end

function PRAGMAS.pop_macro(run, operand, offset)
  local name = macro_name(run, operand, offset)
  local top = run.pushed[name]
  if top then
    run.macros[name], run.pushed[name] = top.macro, top.below
  end
end

for name, report in pairs { error = "reject", warning = "warn" } do
  PRAGMAS["GCC " .. name] = function(run, operand, offset)
    local message = operand:match '^"(.+)"' or run:reject("expected a text in this pragma", offset)
    run[report](run, message, offset)
  end
end

---@param run p4spectec.Preprocessor
---@param tokens p4spectec.Token[] what follows `#pragma`
---@param offset integer
return function(run, tokens, offset)
  local text = scanner.spelling(tokens)
  local name = text:match "^GCC [%w_]+" or text:match "^[%w_]*"
  if not PRAGMAS[name] then return run:warn(("`#pragma %s` has no effect"):format(name), offset) end
  PRAGMAS[name](run, text:match("^ ?(.*)", #name + 1), offset)
end
