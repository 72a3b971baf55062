/** Running sums over a chain's energies, for E-BFMI. */
export interface EnergyRecord {
  count: number;
  mean: number;
  squares: number;
  last: number;
  jumps: number;
}

export function newEnergyRecord(): EnergyRecord {
  return { count: 0, mean: 0, squares: 0, last: 0, jumps: 0 };
}

export function addEnergy(record: EnergyRecord, energy: number): void {
  if (record.count++ > 0) record.jumps += (energy - record.last) ** 2;
  const deviation = energy - record.mean;
  record.mean += deviation / record.count;
  record.squares += deviation * (energy - record.mean);
  record.last = energy;
}

/** Σ (Eₙ − Eₙ₋₁)² / Σ (Eₙ − mean)², once there are draws enough to tell. */
export function energyFraction({ count, jumps, squares }: EnergyRecord): number | undefined {
  return count >= 100 && squares > 0 ? jumps / squares : undefined;
}
