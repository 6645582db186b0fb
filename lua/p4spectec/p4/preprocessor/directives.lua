-- What each directive does.

local Chunk = require "p4spectec.p4.chunk"
local evaluate = require "p4spectec.p4.preprocessor.condition"
local headers = require "p4spectec.p4.preprocessor.headers"
local macro = require "p4spectec.p4.preprocessor.macro"
local pragma = require "p4spectec.p4.preprocessor.pragmas"
local scanner = require "p4spectec.p4.preprocessor.scanner"

---@alias p4spectec.DirectiveHandler fun(run: p4spectec.Preprocessor, line: p4spectec.Directive)

---An open `#if`.
---@class p4spectec.Conditional
---@field line p4spectec.Directive
---@field skipping boolean whether the current branch is left out
---@field settled boolean whether all later branches are left out
---@field left_out boolean whether all of it stands in a branch that is left out
---@field in_else? boolean

---These are obeyed even in text that is left out.
---@type table<string, p4spectec.DirectiveHandler>
local conditionals = {}

---@type table<string, p4spectec.DirectiveHandler>
local others = {}

local function warn_of_more_than(count, run, line)
  local extra = line.tokens[count + 1]
  if extra then
    run:warn(("the rest of this #%s is ignored"):format(line.directive), extra.offset)
  end
end

local function macro_name(run, line)
  local token = line.tokens[1]
  if not (token and token.kind == "word") then
    run:reject(("expected the name of a macro after #%s"):format(line.directive), line.offset)
  end
  warn_of_more_than(1, run, line)
  return token.text
end

local TESTS = {
  [""] = function(run, line)
    return evaluate(run.expander:expand_tokens(line.tokens, true), run.macros, run, line.offset)
  end,
  def = function(run, line)
    return run.macros[macro_name(run, line)] ~= nil
  end,
  ndef = function(run, line)
    return run.macros[macro_name(run, line)] == nil
  end,
}

local function innermost(run, line)
  local open = run.open[#run.open]
  if not open then run:reject(("#%s without #if"):format(line.directive), line.offset) end
  return open
end

local function next_branch(run, line, test)
  local open = innermost(run, line)
  if open.in_else then run:reject(("#%s after #else"):format(line.directive), line.offset) end
  open.skipping = open.settled or not test(run, line)
  open.settled = open.settled or not open.skipping
  return open
end

for suffix, test in pairs(TESTS) do
  conditionals["if" .. suffix] = function(run, line)
    local left_out = run:is_skipping()
    table.insert(run.open, { line = line, settled = left_out, left_out = left_out })
    next_branch(run, line, test)
  end
  conditionals["elif" .. suffix] = function(run, line)
    next_branch(run, line, test)
  end
end

local function always()
  return true
end

conditionals["else"] = function(run, line)
  local open = next_branch(run, line, always)
  open.in_else = true
  if not open.left_out then warn_of_more_than(0, run, line) end
end

function conditionals.endif(run, line)
  if not innermost(run, line).left_out then warn_of_more_than(0, run, line) end
  table.remove(run.open)
end

function others.define(run, line)
  if not line.macro then
    local problem
    line.macro, problem = macro.define(line.tokens)
    if problem then run:reject(problem, line.offset) end
  end
  local name = line.macro.name
  if run.macros[name] and not macro.same(run.macros[name], line.macro) then
    run:warn(("macro `%s` is redefined"):format(name), line.offset)
  end
  run.macros[name] = line.macro
end

function others.undef(run, line)
  local name = macro_name(run, line)
  if name == "defined" then run:reject("`defined` cannot be the name of a macro", line.offset) end
  run.macros[name] = nil
end

local INCLUDES = { include = true, include_next = true, import = true }

for directive in pairs(INCLUDES) do
  others[directive] = function(run, line)
    local offset = line.tokens[1] and line.tokens[1].offset or line.offset
    local header = headers.name(run.origin.scanned.text:sub(offset, line.stop - 1))
      or headers.name(run.expander:expand_tokens(line.tokens))
    if not header then run:reject('expected "FILE" or <FILE> after #' .. directive, offset) end
    run:include(header, directive, offset)
  end
end

local function line_number(token)
  return token and #token.text <= 10 and token.text:find "^%d+$" and tonumber(token.text)
end

function others.line(run, line)
  local number, name = table.unpack(run.expander:expand_tokens(line.tokens), 1, 2)
  if not line_number(number) then run:reject("expected a line number after #line", line.offset) end
  if name and not name.text:find '^".*"$' then
    run:reject('expected "FILE" after the line number', line.offset)
  end
  local origin = run.origin
  local current = Chunk.place_in(origin, line.stop - 1).line - origin.line_shift
  run.origin = {
    scanned = origin.scanned,
    name = name and name.text:sub(2, -2):gsub("\\(.)", "%1") or origin.name,
    line_shift = line_number(number) - (current + 1),
  }
end

-- cpp passes on a `#` line that it does not know, and p4c skips it.
local function skip(run, line)
  run:warn(("`#%s` has no effect"):format(line.directive), line.offset)
end

-- The marker `# 12 "file"`, which a C preprocessor leaves in its output.
others[""] = function(run, line)
  local number, name = line.tokens[1], line.tokens[2]
  if line_number(number) and (not name or name.kind == "string") then
    others.line(run, line)
  elseif number then
    skip(run, line)
  end
end

function others.error(run, line)
  run:reject("#error " .. scanner.spelling(line.tokens), line.offset)
end

function others.warning(run, line)
  run:warn("#warning " .. scanner.spelling(line.tokens), line.offset)
end

function others.pragma(run, line)
  pragma(run, line.tokens, line.offset)
end

return { conditionals = conditionals, others = others, includes = INCLUDES, skip = skip }
