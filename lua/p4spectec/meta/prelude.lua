-- Sets, maps and the builtins. A specification gets each one when it first uses it without having
-- declared it, so the names stay free for its own definitions.

local meta = require "p4spectec.meta"

local prelude = {}

---The number of this file in places, which no file of a specification has.
prelude.NUMBER = 1 << 30

-- The type parameters end in `_`, as they must differ from the specification's types and variables.
---@type p4spectec.File
prelude.file = {
  name = "<prelude>",
  text = [[
syntax set<T_> = `{ T_* }
syntax pair<K_, V_> = K_ `: V_
syntax map<K_, V_> = set<pair<K_, V_>>
builtin dec $sum_nat(nat*) : nat hint(prose_in "the sum of" %0)
builtin dec $max_nat(nat*) : nat hint(prose_in "the greatest of" %0)
builtin dec $min_nat(nat*) : nat hint(prose_in "the least of" %0)
builtin dec $sum_int(int*) : int hint(prose_in "the sum of" %0)
builtin dec $max_int(int*) : int hint(prose_in "the greatest of" %0)
builtin dec $min_int(int*) : int hint(prose_in "the least of" %0)
builtin dec $text_to_int(text) : int
builtin dec $int_to_text(int) : text
builtin dec $split_text(text, text) : text*
builtin dec $strip_prefix(text, text) : text
builtin dec $strip_suffix(text, text) : text
builtin dec $strip_all_whitespace(text) : text
builtin dec $rev_<T_>(T_*) : T_* hint(prose_in %0 "in reverse")
builtin dec $concat_<T_>((T_*)*) : T_* hint(prose_in "the concatenation of" %0)
builtin dec $distinct_<T_>(T_*) : bool
builtin dec $partition_<T_>(T_*, nat) : (T_*, T_*)
builtin dec $transpose_<T_>((T_*)*) : (T_*)*
builtin dec $assoc_<K_, V_>(K_, (K_, V_)*) : V_?
builtin dec $sort_<T_>((nat, T_)*) : (nat, T_)*
builtin dec $fresh_typeId : text
builtin dec $print_<T_>(T_) : text
builtin dec $union_set<T_>(set<T_>, set<T_>) : set<T_> hint(prose_in "the union of" %0 "and" %1)
builtin dec $intersect_set<T_>(set<T_>, set<T_>) : set<T_>
builtin dec $diff_set<T_>(set<T_>, set<T_>) : set<T_> hint(prose_in %0 "without" %1)
builtin dec $unions_set<T_>(set<T_>*) : set<T_> hint(prose_in "the union of" %0)
builtin dec $sub_set<T_>(set<T_>, set<T_>) : bool
builtin dec $eq_set<T_>(set<T_>, set<T_>) : bool
builtin dec $find_map<K_, V_>(map<K_, V_>, K_) : V_? hint(prose_in "the entry of" %0 "for" %1)
builtin dec $find_maps<K_, V_>(map<K_, V_>*, K_) : V_?
builtin dec $add_map<K_, V_>(map<K_, V_>, K_, V_) : map<K_, V_>
  hint(prose_in %0 "with" %1 "mapped to" %2)
builtin dec $update_map<K_, V_>(map<K_, V_>, K_, V_) : map<K_, V_>
builtin dec $adds_map<K_, V_>(map<K_, V_>, K_*, V_*) : map<K_, V_>
builtin dec $band(int, int) : int
builtin dec $bor(int, int) : int
builtin dec $bxor(int, int) : int
builtin dec $bneg(int) : int
builtin dec $pow2(nat) : int
builtin dec $shl(int, int) : int
builtin dec $shr(int, int) : int
builtin dec $shr_arith(int, int, int) : int
builtin dec $int_to_bitstr(int, int) : int
builtin dec $bitstr_to_int(int, int) : int
builtin dec $int_to_bits_unsigned(nat, int) : bool*
builtin dec $int_to_bits_signed(nat, int) : bool*
builtin dec $bits_to_int_unsigned(bool*) : int
builtin dec $bits_to_int_signed(bool*) : int
builtin dec $bitacc(int, int, int) : int
builtin dec $bitacc_replace(int, int, int, int) : int
]],
}

local definitions

---@param name string with the `$` of a function
---@return meta.Definition?
function prelude.definition_of(name)
  if not definitions then
    definitions = {}
    for _, definition in ipairs(meta.parse({ prelude.file }).definitions) do
      definition.file, definitions[meta.name_of(definition)] = prelude.NUMBER, definition
    end
  end
  return definitions[name]
end

local function is_among(name, own)
  for _, definition in ipairs(own) do
    if meta.name_of(definition) == name then return true end
    for _, lost in ipairs(definition.names or {}) do
      if lost == name then return true end
    end
  end
end

---Makes the function that gives a definition to an engine, after what it needs of the prelude.
---@param engine userdata
---@param also_on_tape boolean
---@param own meta.Definition[] names that these define are not supplied
---@return fun(definition: meta.Definition): table? define gives the engine's fault
function prelude.definer(engine, also_on_tape, own)
  local function define(definition)
    local fault = engine:define(definition, also_on_tape)
    if not fault then return nil end
    local kind, name = fault.message:match "^(%l+) `(.*)` is not declared before this point$"
    local needed = name and kind ~= "relation" and prelude.definition_of(name)
    if not needed or is_among(name, own) then return fault end
    local clash = define(needed)
    if not clash then return define(definition) end
    if definition.file == prelude.NUMBER then return clash end
    local message = "%s, and the built-in one does not go with this specification's names: %s"
    fault.message = message:format(fault.message, clash.message)
    return fault
  end
  return define
end

return prelude
