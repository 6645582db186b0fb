-- The rules of IL, as csrc/lua/outline.c hands them over, and what all stages of PL ask of them.
--
-- A variable is one table for all its occurrences. `x*` is a variable too; a loop links it to the
-- variable `x` for its elements. When two variables turn out to be one, the newer gets the older as
-- its `image`, so always look at a variable through `il.resolve`.

local il = {}

---@class il.Var
---@field name string
---@field dimensions string such as "", "*" or "?*"
---@field is_made_up? boolean whether it is named after its type, for want of a name
---@field image? il.Var
---@field whole? il.Var the list or option of which it is an element

---@alias il.Link { element: il.Var, whole: il.Var }

---@class il.Loop
---@field sign "*"|"?"
---@field consumes il.Link[] what it runs over
---@field collects il.Link[] what it builds

---@class il.Type
---@field text string
---@field name string with `dimensions`, the name of a new variable of this type
---@field dimensions string
---@field is_bool? boolean
---@field parts? il.Type[] of a tuple, a list or an option
---@field shapes? string[] of a variant's cases
---@field hints? il.Hints

---Atoms, and `false` for each slot. A silent atom starts with a backtick.
---@alias il.Notation (string|false)[]

---@alias il.Hints table<string, { file: integer, offset: integer, template: table? }>

---@class il.Constructor
---@field origin string
---@field shape string
---@field notation il.Notation
---@field hints il.Hints

---@class il.Callable
---@field name string
---@field hints il.Hints
---@field is_builtin? boolean
---@field type_parameters il.Type[]
---@field parameter_names table<integer, string> of the inputs that are functions
---@field inputs il.Type[]
---@field outputs il.Type[]
---@field notation? il.Notation of a relation
---@field is_input? boolean[] for each slot of a relation

---Its parts are its array, as csrc/lang/il.h lists them.
---@class il.Exp
---@field kind string
---@field type? il.Type
---@field var? il.Var
---@field binds? boolean of a variable: whether it is new here
---@field narrowed? il.Type of a new variable, in place of a cast: the type that its value must have
---@field loop? il.Loop
---@field constructor? il.Constructor
---@field callee? il.Callable without it, the first part of a call is a function parameter

---Rules and premises have a `file` and an `offset`.
---@class il.Premise
---@field kind "if"|"let"|"rule"|"not"|"debug"
---@field loops il.Loop[] outermost first
---@field repeats? boolean whether it compares two occurrences of a variable in a pattern
---@field relation? il.Callable
---@field inputs il.Exp[]
---@field outputs il.Exp[]

---@alias il.Rule { inputs: il.Exp[], premises: il.Premise[], outputs: il.Exp[] }

---@alias il.Rules { [integer]: il.Rule, callable: il.Callable, otherwise: il.Rule? }

---@generic T, U
---@param list T[]
---@param convert fun(item: T, ...): U
---@return U[]
function il.map(list, convert, ...)
  local converted = {}
  for index, item in ipairs(list) do
    converted[index] = convert(item, ...)
  end
  return converted
end

---@generic T
---@param list T[]
---@param test fun(item: T, ...): any
---@return boolean
function il.all(list, test, ...)
  for _, item in ipairs(list) do
    if not test(item, ...) then return false end
  end
  return true
end

---@generic T
---@param list T[]
---@param test fun(item: T, ...): any
---@return boolean
function il.any(list, test, ...)
  for _, item in ipairs(list) do
    if test(item, ...) then return true end
  end
  return false
end

---The first expression that passes a test, among `exps` and all their parts.
---@param exps il.Exp[]
---@param test fun(exp: il.Exp): any
---@param outside_loops? boolean whether to leave out what is under an iterator
---@return il.Exp?
function il.find(exps, test, outside_loops)
  for _, exp in ipairs(exps) do
    if test(exp) then return exp end
    local found = not (outside_loops and exp.loop) and il.find(exp, test, outside_loops)
    if found then return found end
  end
end

---Makes an expression into another, for all that hold it. Gives what it was.
---@param exp il.Exp
---@param other il.Exp
---@return il.Exp
function il.replace(exp, other)
  local former = {}
  for key, value in pairs(exp) do
    former[key], exp[key] = value, nil
  end
  for key, value in pairs(other) do
    exp[key] = value
  end
  return former
end

-- Variables

---@param var il.Var
---@return il.Var
function il.resolve(var)
  while var.image do
    var = var.image
  end
  return var
end

---The outermost list or option that a variable is part of, or else itself. They share one name.
---@param var il.Var
---@return il.Var
function il.root(var)
  var = il.resolve(var)
  return var.whole and il.root(var.whole) or var
end

---The binder of a new variable.
---@param type il.Type
---@param name? string by default that of the type
---@return il.Exp
function il.binder(type, name)
  local var = { name = name or type.name, dimensions = type.dimensions, is_made_up = not name }
  return { kind = "var", var = var, binds = true, type = type }
end

---@param binder il.Exp
---@return il.Exp
function il.use(binder)
  return { kind = "var", var = binder.var, type = binder.type }
end

---Whether a pattern is a new variable that takes any value.
---@param exp il.Exp
function il.is_plain_binder(exp)
  return exp.binds and not exp.narrowed
end

---@param exp il.Exp
function il.is_wildcard(exp)
  return il.is_plain_binder(exp) and il.root(exp.var).name == "_"
end

---Whether a pattern has a new variable or a wildcard.
---@param pattern il.Exp
function il.binds(pattern)
  return il.find({ pattern }, function(exp)
    return exp.binds
  end) ~= nil
end

-- Sameness. `paired` maps the binders of the newer side to those of the older.

local function same_var(older, newer, paired)
  newer = il.resolve(newer)
  return il.resolve(older) == (paired[newer] or newer)
end

---The links of a loop have one end that is known already, and one that they bind.
local function same_links(older, newer, paired, known, bound)
  for index, link in ipairs(older) do
    if not (newer[index] and same_var(link[known], newer[index][known], paired)) then
      return false
    end
    paired[newer[index][bound]] = link[bound]
  end
  return #older == #newer
end

local function same_text(older, newer)
  return (older and older.text) == (newer and newer.text)
end

local function same_lists(older, newer, same, paired)
  for index, item in ipairs(older) do
    if not (newer[index] and same(item, newer[index], paired)) then return false end
  end
  return #older == #newer
end

local same_exp

local function same_parts(older, newer, paired)
  return same_lists(older, newer, same_exp, paired)
end

local function same_under(loops, newer_loops, paired, same_inside, older, newer)
  for depth, loop in ipairs(loops) do
    local other = newer_loops[depth]
    if not (other and loop.sign == other.sign) then return false end
    if not same_links(loop.consumes, other.consumes, paired, "whole", "element") then
      return false
    end
  end
  if #loops ~= #newer_loops or not same_inside(older, newer, paired) then return false end
  for depth = #loops, 1, -1 do
    local collects = newer_loops[depth].collects
    if not same_links(loops[depth].collects, collects, paired, "element", "whole") then
      return false
    end
  end
  return true
end

---Whether two expressions are alike, their parts aside.
---@param older il.Exp
---@param newer il.Exp
function il.same_layer(older, newer)
  return older.kind == newer.kind
    and #older == #newer
    and older.value == newer.value
    and older.field == newer.field
    and older.callee == newer.callee
    and older.binds == newer.binds
    and (not older.constructor or older.constructor.shape == newer.constructor.shape)
    and same_text(older.narrowed, newer.narrowed)
    and same_text(older.tested, newer.tested)
    and same_lists(older.type_arguments or {}, newer.type_arguments or {}, same_text)
end

function same_exp(older, newer, paired)
  if not il.same_layer(older, newer) then return false end
  if older.binds then
    paired[newer.var] = older.var
    return true
  elseif older.var then
    return same_var(older.var, newer.var, paired)
  elseif older.loop then
    return same_under({ older.loop }, { newer.loop }, paired, same_parts, older, newer)
  end
  return same_parts(older, newer, paired)
end

---Whether two lists of expressions, each under its loops, differ only in the names that they bind.
---@param older il.Exp[]
---@param newer il.Exp[]
---@param loops? il.Loop[]
---@param newer_loops? il.Loop[]
---@return table<il.Var, il.Var>? paired if so, for `il.merge`
function il.same(older, newer, loops, newer_loops)
  local paired = {}
  return same_under(loops or {}, newer_loops or {}, paired, same_parts, older, newer) and paired
    or nil
end

---Makes the variables that `il.same` has paired one.
---@param paired table<il.Var, il.Var>
function il.merge(paired)
  for newer, older in pairs(paired) do
    if
      older.name == "_" or older.dimensions == "" and newer.name ~= "_" and newer.dimensions ~= ""
    then
      older.name, older.dimensions = newer.name, newer.dimensions
    end
    if newer ~= older then newer.image = older end
  end
end

return il
