-- A table of work done on headers, which forgets everything once it holds too much.

---@class p4spectec.Cache
---@field private entries table
---@field private weight integer
local Cache = {}
Cache.__index = Cache

-- In bytes of source text. The five bundled headers together weigh a twentieth of it.
local CAPACITY = 1024 * 1024

---@return p4spectec.Cache
function Cache.new()
  return setmetatable({ entries = {}, weight = 0 }, Cache)
end

---@param key string
function Cache:get(key)
  return self.entries[key]
end

---@generic T
---@param key string
---@param value T
---@param weight integer the length of the source that the value was made from
---@return T
function Cache:put(key, value, weight)
  if self.weight + weight > CAPACITY then
    self.entries, self.weight = {}, 0
  end
  self.entries[key], self.weight = value, self.weight + weight
  return value
end

return Cache
