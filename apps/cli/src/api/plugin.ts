// `ergode/plugin`: all that a plugin needs. Every name here is public.
export * from '@ergode/kernel';
export { coordinatesOf, elementNames, newTally, onOption, recordMove, totalSize, withinOption } from '@ergode/chains';
export { decodeText } from '@ergode/formats';
export { fillNormal, gatherJoined, gatherLists, RandomStream, reblockingPlot, Shards } from '@ergode/numerics';
export { z } from 'zod';
