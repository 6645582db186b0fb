-- The macros that cpp has of itself, with p4c's `-undef -x assembler-with-cpp`.

local headers = require "p4spectec.p4.preprocessor.headers"
local lfs = require "lfs"
local pragma = require "p4spectec.p4.preprocessor.pragmas"
local scanner = require "p4spectec.p4.preprocessor.scanner"

local function quoted(text)
  return '"' .. text:gsub('["\\]', "\\%0") .. '"'
end

-- stylua: ignore
local PLAIN = {
  __STDC__ = function() return 1 end,
  __STDC_HOSTED__ = function() return 1 end,
  __ASSEMBLER__ = function() return 1 end,
  __LINE__ = function(run, use) return run:place(use.token.offset).line end,
  __FILE__ = function(run) return quoted(run.origin.name) end,
  __FILE_NAME__ = function(run) return quoted(run.origin.name:match "[^/]*$") end,
  __BASE_FILE__ = function(run) return quoted(run.reading[1].path) end,
  __INCLUDE_LEVEL__ = function(run) return #run.reading - 1 end,
  __COUNTER__ = function(run) run.counter = run.counter + 1 return run.counter - 1 end,
  __DATE__ = function() return os.date '"%b %e %Y"' end,
  __TIME__ = function() return os.date '"%H:%M:%S"' end,
  __TIMESTAMP__ = function(run)
    return os.date('"%a %b %e %H:%M:%S %Y"', lfs.attributes(run:current().path, "modification"))
  end,
}

---Those that take one argument.
local APPLIED = {}

function APPLIED._Pragma(run, use)
  local operand, offset = use.expanded(1), use.token.offset
  local text = #operand == 1 and operand[1].text:match '^"(.*)"$'
  if not text then run:reject("expected a text in quotes after `_Pragma(`", offset) end
  pragma(run, scanner.tokens((text:gsub('\\(["\\])', "%1"))), offset)
  return ""
end

for name, is_next in pairs { __has_include = false, __has_include_next = true } do
  APPLIED[name] = function(run, use)
    local offset = use.token.offset
    if not use.in_condition then run:reject(("`%s` belongs in an #if"):format(name), offset) end
    local header = headers.name(use.arguments[1]) or headers.name(use.expanded(1))
    if not header then run:reject(('expected "FILE" or <FILE> in `%s`'):format(name), offset) end
    return run:find(header, is_next) and 1 or 0
  end
end

---@param run p4spectec.Preprocessor
return function(run)
  local function define(name, compute, parameters)
    run.macros[name] = {
      name = name,
      parameters = parameters,
      arity = parameters and 1,
      compute = function(use)
        return tostring(compute(run, use))
      end,
    }
  end
  for name, compute in pairs(PLAIN) do
    define(name, compute)
  end
  for name, compute in pairs(APPLIED) do
    define(name, compute, {})
  end
end
