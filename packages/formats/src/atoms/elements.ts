/** The symbol of atomic number Z is at Z − 1. */
export const ELEMENT_SYMBOLS: readonly string[] = `H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar
  K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe
  Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn
  Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og`.split(/\s+/);

const NUMBERS = new Map<string, number>([
  ...ELEMENT_SYMBOLS.map((symbol, index): [string, number] => [symbol.toLowerCase(), index + 1]),
  ['d', 1],
  ['t', 1],
]);

/** Z from a symbol in any letter case, a label such as C1 or H_a, an isotope such as D or 13C, or Z itself. */
export function atomicNumber(label: string | number): number | undefined {
  const text = String(label).trim();
  if (/^\d+(\.0*)?$/.test(text)) return ELEMENT_SYMBOLS[Number(text) - 1] ? Number(text) : undefined;
  return NUMBERS.get(/^\d*([a-z]+)(?:[\d_(:'#-].*)?$/i.exec(text)?.[1].toLowerCase() ?? '');
}

export const ELEMENT_HINT = 'Give a symbol such as Cl, a label such as C1, or an atomic number.';
