-- Puts the packets of several captures in the order of their times, without holding them all.

-- Captures from cards with several queues are a little out of order. So many packets of each file
-- are read ahead and sorted.
local WINDOW = 1024

---The packets that were read ahead from one source, from `first` to `last`, by time.
local function refill(queue)
  while queue.last - queue.first < WINDOW do
    local packet
    packet, queue.damage = queue.source.reader:read()
    if not packet then return end
    queue.last = queue.last + 1
    packet.ordinal = queue.last
    local position = queue.last
    while position > queue.first and queue[position - 1].time > packet.time do
      queue[position], position = queue[position - 1], position - 1
    end
    queue[position] = packet
  end
end

---Iterates over the packets, each with its `ordinal` in its file, and their sources. At equal
---times, the earlier source comes first. Damage is raised after the packets that precede it.
---@generic Source: { reader: p4spectec.CaptureReader }
---@param sources Source[]
---@return fun(): p4spectec.CapturedPacket?, Source?
return function(sources)
  local queues = {}
  for index, source in ipairs(sources) do
    queues[index] = { source = source, first = 1, last = 0 }
    refill(queues[index])
  end
  return function()
    local earliest, packet
    for _, queue in ipairs(queues) do
      local head = queue[queue.first]
      if not head and queue.damage then error(queue.damage) end
      if head and not (packet and packet.time <= head.time) then
        earliest, packet = queue, head
      end
    end
    if not packet then return nil end
    earliest[earliest.first], earliest.first = nil, earliest.first + 1
    refill(earliest)
    return packet, earliest.source
  end
end
