-- The readable form of SL, as csrc/lua/outline.c hands it over, and questions about it.
--
-- A variable is one table for all its occurrences. `x*` is a variable too; a loop links it to the
-- variable `x` for its elements, whether it reads the list or builds it.

local sl = {}

---@class sl.Var
---@field name string
---@field dimensions string such as "", "*" or "?*"

---@class sl.Loop
---@field sign "*"|"?"
---@field links { element: sl.Var, whole: sl.Var }[]

---@class sl.Type
---@field text string
---@field name string with `dimensions`, the name of a new variable of this type
---@field dimensions string
---@field is_bool? boolean

---Atoms, and `false` for each slot.
---@alias sl.Notation (string|false)[]

---@alias sl.Hints table<string, { file: integer, offset: integer, template: table? }>

---@class sl.Constructor
---@field origin string
---@field notation sl.Notation
---@field hints sl.Hints

---@class sl.Callable
---@field name string
---@field hints sl.Hints
---@field type_parameters sl.Type[]
---@field inputs sl.Type[]
---@field outputs sl.Type[]
---@field notation? sl.Notation of a relation
---@field is_input? boolean[] for each slot of a relation

---@class sl.Guard
---@field kind "true"|"equal"|"member"|"subtype"|"shape"|"length"|"present"
---@field negated? boolean
---@field operand? sl.Exp
---@field type? sl.Type
---@field constructor? sl.Constructor
---@field length? integer

---Its parts are its array, as csrc/lang/il.h lists them.
---@class sl.Exp
---@field kind string
---@field type? sl.Type
---@field binds? boolean whether it is a pattern with a new variable
---@field guard? sl.Guard what the outermost layer of a pattern tests
---@field var? sl.Var
---@field loop? sl.Loop
---@field constructor? sl.Constructor
---@field callee? sl.Callable without it, the first part of a call is a function parameter

---@class sl.Arm
---@field guard sl.Guard
---@field written? sl.Exp the condition as its author wrote it
---@field repeats? boolean whether it compares two occurrences of a variable in a pattern
---@field block sl.Step[]

---Steps and arms have a `file` and an `offset`.
---@class sl.Step
---@field kind "case"|"hold"|"let"|"rule"|"result"|"if"|"not"|"debug" expand.lua removes the last 3
---@field loops? sl.Loop[] outermost first
---@field subject? sl.Exp
---@field arms? sl.Arm[]
---@field total? boolean
---@field relation? sl.Callable
---@field inputs? sl.Exp[]
---@field outputs? sl.Exp[]
---@field block? sl.Step[]

---@class sl.Algorithm
---@field callable sl.Callable
---@field inputs sl.Exp[]
---@field body sl.Step[]
---@field otherwise sl.Step[]

---How often variables are read, and which are bound.
---@class sl.Usage
---@field reads table<sl.Var, integer>
---@field binds table<sl.Var, true>

local NONE = {}

---@generic T, U
---@param list T[]
---@param convert fun(item: T, ...): U
---@return U[]
function sl.map(list, convert, ...)
  local converted = {}
  for index, item in ipairs(list) do
    converted[index] = convert(item, ...)
  end
  return converted
end

---@param exp sl.Exp
---@return sl.Exp
function sl.without_casts(exp)
  while exp.kind == "cast" do
    exp = exp[1]
  end
  return exp
end

---@param exp sl.Exp
function sl.is_wildcard(exp)
  return exp.var ~= nil and exp.var.name == "_"
end

---Primes a name until it is not taken, and takes it.
---@param name string
---@param taken table<string, true>
function sl.new_name(name, taken)
  while taken[name] do
    name = name .. "'"
  end
  taken[name] = true
  return name
end

---Passes what is known of a loop's elements on to their wholes.
---@param usage sl.Usage
---@param loop sl.Loop
function sl.leave_loop(usage, loop)
  for _, link in ipairs(loop.links) do
    if usage.binds[link.element] then
      usage.binds[link.whole] = true
    elseif usage.reads[link.element] then
      usage.reads[link.whole] = (usage.reads[link.whole] or 0) + 1
    end
  end
end

local function note_exp(usage, exp)
  if exp.var and exp.binds then
    usage.binds[exp.var] = true
  elseif exp.var then
    usage.reads[exp.var] = (usage.reads[exp.var] or 0) + 1
  end
  for _, part in ipairs(exp) do
    note_exp(usage, part)
  end
  if exp.loop then sl.leave_loop(usage, exp.loop) end
end

local function note_exps(usage, exps)
  for _, exp in ipairs(exps or NONE) do
    note_exp(usage, exp)
  end
  return usage
end

---@param exps sl.Exp[]
---@return sl.Usage
function sl.usage(exps)
  return note_exps({ reads = {}, binds = {} }, exps)
end

---What one round of a step uses, without its inner blocks.
---@param step sl.Step
---@return sl.Usage
function sl.round_usage(step)
  local usage = note_exps(sl.usage(step.inputs), step.outputs)
  if step.subject then note_exp(usage, step.subject) end
  for _, arm in ipairs(step.arms or NONE) do
    if arm.guard.operand then note_exp(usage, arm.guard.operand) end
  end
  return usage
end

---The same for all rounds.
---@param step sl.Step
---@return sl.Usage
function sl.step_usage(step)
  local usage, loops = sl.round_usage(step), step.loops or NONE
  for depth = #loops, 1, -1 do
    sl.leave_loop(usage, loops[depth])
  end
  return usage
end

local function note_block(usage, block)
  for _, step in ipairs(block or NONE) do
    local own = sl.step_usage(step)
    for var, count in pairs(own.reads) do
      usage.reads[var] = (usage.reads[var] or 0) + count
    end
    for var in pairs(own.binds) do
      usage.binds[var] = true
    end
    for _, arm in ipairs(step.arms or NONE) do
      note_block(usage, arm.block)
    end
    note_block(usage, step.block)
  end
  return usage
end

---What one or two blocks use, with all the blocks in them.
---@param block sl.Step[]
---@param other? sl.Step[]
---@return sl.Usage
function sl.block_usage(block, other)
  return note_block(note_block({ reads = {}, binds = {} }, block), other)
end

return sl
