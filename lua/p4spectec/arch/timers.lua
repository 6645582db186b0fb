-- The timers of table entries, on simulated time.
--
-- A timer is a cell by its entry's id. An alarm says when to look at a timer, and the alarms form a
-- binary heap of cells, earliest first. A timer that is put off keeps its alarm, which is set again
-- when it rings. So a restart is one write, however many entries there are.

local timers = {}

---@class p4spectec.Timer
---@field timeout integer in microseconds
---@field expires integer
---@field alarm integer? the time of the one alarm that counts for it
---@field keys userdata[] keysets; with `priority`, those of its entry
---@field priority integer?

---@alias p4spectec.Alarm { time: integer, table: string, id: integer }

local HEAP = "alarms"

local function push(device, alarm)
  local index = (device:read(HEAP, "count") or 0) + 1
  device:write(HEAP, "count", index)
  while index > 1 and device:read(HEAP, index // 2).time > alarm.time do
    device:write(HEAP, index, device:read(HEAP, index // 2))
    index = index // 2
  end
  device:write(HEAP, index, alarm)
end

local function earlier_child(device, index)
  local left, right = device:read(HEAP, 2 * index), device:read(HEAP, 2 * index + 1)
  if right and right.time < left.time then return right, 2 * index + 1 end
  return left, 2 * index
end

local function remove_first(device)
  local count, index = device:read(HEAP, "count"), 1
  local last = device:read(HEAP, count)
  device:write(HEAP, "count", count - 1)
  device:write(HEAP, count, nil)
  while count > 1 do
    local child, position = earlier_child(device, index)
    if not child or child.time >= last.time then return device:write(HEAP, index, last) end
    device:write(HEAP, index, child)
    index = position
  end
end

---@param device p4spectec.Device
---@param table_name string
---@param id integer
---@return p4spectec.Timer?
function timers.get(device, table_name, id)
  return device.architecture.expired and device:read("timers:" .. table_name, id)
end

---@param device p4spectec.Device
---@param table_name string
---@param id integer
---@param timer p4spectec.Timer? nil stops it
function timers.set(device, table_name, id, timer)
  local is_running = timer and timer.expires > device.switch:now()
  if is_running and not (timer.alarm and timer.alarm <= timer.expires) then
    timer.alarm = timer.expires
    push(device, { time = timer.expires, table = table_name, id = id })
  end
  device:write("timers:" .. table_name, id, timer)
end

---Moves the clock to the next timer that runs out by some time, and gives that timer.
---@param device p4spectec.Device
---@param time integer
---@return p4spectec.Alarm?, p4spectec.Timer?
function timers.next(device, time)
  while true do
    local alarm = device:read(HEAP, 1)
    if not alarm or alarm.time > time then return nil end
    remove_first(device)
    local timer = timers.get(device, alarm.table, alarm.id)
    if timer and timer.alarm == alarm.time then
      device:write("switch", "time", alarm.time)
      timer.alarm = nil
      timers.set(device, alarm.table, alarm.id, timer)
      if not timer.alarm then return alarm, timer end
    end
  end
end

return timers
