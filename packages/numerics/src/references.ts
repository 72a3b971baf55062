/** The works that the built-in components cite. */
export const REFERENCES = {
  booth2009:
    'G. H. Booth, A. J. W. Thom and A. Alavi, Fermion Monte Carlo without fixed nodes: a game of life, death, and annihilation in Slater determinant space, J. Chem. Phys. 131, 054106 (2009). doi:10.1063/1.3193710',
  davidson1975:
    'E. R. Davidson, The iterative calculation of a few of the lowest eigenvalues and corresponding eigenvectors of large real-symmetric matrices, J. Comput. Phys. 17, 87 (1975). doi:10.1016/0021-9991(75)90065-0',
  deville1998:
    'J.-C. Deville and Y. Tillé, Unequal probability sampling without replacement through a splitting method, Biometrika 85, 89 (1998).',
  dobson2020:
    'P. Dobson, I. Fursov, G. Lord and M. Ottobre, Reversible and non-reversible Markov chain Monte Carlo algorithms for reservoir simulation problems (2020).',
  flyvbjerg1989:
    'H. Flyvbjerg and H. G. Petersen, Error estimates on averages of correlated data, J. Chem. Phys. 91, 461 (1989).',
  greene2022:
    'S. M. Greene, R. J. Webber, T. C. Berkelbach and J. Weare, Approximating matrix eigenvalues by subspace iteration with repeated random sparsification, SIAM J. Sci. Comput. 44, A3067 (2022).',
  hoffman2014:
    'M. D. Hoffman and A. Gelman, The No-U-Turn sampler: adaptively setting path lengths in Hamiltonian Monte Carlo, J. Mach. Learn. Res. 15, 1593 (2014).',
  horowitz1991: 'A. M. Horowitz, A generalized guided Monte Carlo algorithm, Phys. Lett. B 268, 247 (1991).',
  huron1973:
    'B. Huron, J. P. Malrieu and P. Rancurel, Iterative perturbation calculations of ground and excited state energies from multiconfigurational zeroth-order wavefunctions, J. Chem. Phys. 58, 5745 (1973).',
  lim2017:
    'L.-H. Lim and J. Weare, Fast randomized iteration: diffusion Monte Carlo through the lens of numerical linear algebra, SIAM Review 59 (2017). doi:10.1137/15M1040827',
  neal2010: 'R. M. Neal, MCMC using Hamiltonian dynamics, in Handbook of Markov Chain Monte Carlo (2010).',
  neal2012:
    'R. M. Neal, How to view an MCMC simulation as a permutation, with applications to parallel simulation and improved importance sampling, University of Toronto (2012).',
  sokal1997:
    'A. Sokal, Monte Carlo methods in statistical mechanics: foundations and new algorithms, in Functional Integration, Springer, 131 (1997). doi:10.1007/978-1-4899-0319-8_6',
  umrigar1993: 'Umrigar, Nightingale and Runge, J. Chem. Phys. 99, 2865 (1993).',
  vehtari2021:
    'A. Vehtari, A. Gelman, D. Simpson, B. Carpenter and P.-C. Bürkner, Rank-normalization, folding, and localization: an improved R-hat for assessing convergence of MCMC, Bayesian Analysis 16, 667 (2021). doi:10.1214/20-BA1221',
} as const;
