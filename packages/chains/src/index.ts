export * from './binding';
export * from './bounds';
export * from './chain';
export * from './covariance';
export * from './maps';
export * from './variables';
