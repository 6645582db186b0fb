-- Which identifiers name types. P4's grammar needs to know: `(T) -x` is a cast, `(t) -x` is not.

---@class p4spectec.Scope
---@field globals table<string, boolean> the top-level types
---@field declared string[] those that the current top-level declaration has added
---@field private locals table<string, boolean> true for a type, false for what hides one
---@field private undo any[] for each local, its name and what it hid
---@field private marks integer[] the length of `undo` where each open scope began
local Scope = {}
Scope.__index = Scope

---@return p4spectec.Scope
function Scope.new()
  return setmetatable({}, Scope)
end

---Starts a top-level declaration.
---@param globals table<string, boolean>
function Scope:reset(globals)
  self.globals, self.declared, self.locals, self.undo, self.marks = globals, {}, {}, {}, {}
end

---Takes back the types of a top-level declaration that did not parse.
function Scope:retract()
  for _, name in ipairs(self.declared) do
    self.globals[name] = nil
  end
end

---@param name string
---@return boolean?
function Scope:is_type(name)
  local is_local_type = self.locals[name]
  if is_local_type == nil then return self.globals[name] end
  return is_local_type
end

---@param name string
---@param is_type boolean
function Scope:declare(name, is_type)
  if self.marks[1] then
    if not (is_type or self:is_type(name)) then return end
    self.undo[#self.undo + 1] = { name, self.locals[name] }
    self.locals[name] = is_type
  elseif is_type and not self.globals[name] then
    self.globals[name], self.declared[#self.declared + 1] = true, name
  end
end

function Scope:open()
  self.marks[#self.marks + 1] = #self.undo
end

function Scope:close()
  local undo = self.undo
  for i = #undo, table.remove(self.marks) + 1, -1 do
    self.locals[undo[i][1]], undo[i] = undo[i][2], nil
  end
end

return Scope
