"""The benchmark's work in heavylight, with an array of scenarios in each cell."""

import heavylight
import numpy as np

from benchmarks import facts as f


class Fund(heavylight.Model):
    def payroll(self, t):
        return f.PAYROLL * (1 + f.GROWTH) ** t

    def benefits(self, t):
        return f.BENEFITS * self.liability(t) / f.LIABILITY

    def liability(self, t):
        if t == 0:
            return f.LIABILITY
        accruing = f.NORMAL_COST * self.payroll(t - 1) - self.benefits(t - 1)
        return self.liability(t - 1) * (1 + f.DISCOUNT) + accruing * f.HALF_YEAR

    def assets(self, t):
        return np.maximum(self.year_end(t - 1), 0) if t else np.full(self.returns.shape[1], f.ASSETS)

    def scheduled_cash(self, t):
        return self.employer_contribution(t) + (f.MEMBER_RATE * self.payroll(t) - self.benefits(t))

    def return_on_cash(self, t):
        return np.sqrt(1 + self.returns[t])

    def year_end(self, t):
        return self.assets(t) * (1 + self.returns[t]) + self.scheduled_cash(t) * self.return_on_cash(t)

    def expected_assets(self, t):
        shortfall = np.minimum(self.year_end(t), 0) / np.maximum(self.return_on_cash(t), 0.01)
        return self.assets(t) * (1 + f.DISCOUNT) + (self.scheduled_cash(t) - shortfall) * f.HALF_YEAR

    def gain(self, t):
        return self.assets(t) - self.expected_assets(t - 1) if t else 0.0

    def actuarial_assets(self, t):
        market = self.assets(t)
        deferred = sum(self.gain(t - age) * share for age, share in enumerate(f.DEFERRED[:t]))
        return np.clip(market - deferred, market * (1 - f.CORRIDOR), market * (1 + f.CORRIDOR))

    def funded_ratio(self, t):
        return self.actuarial_assets(t) / self.liability(t)

    def unfunded_liability(self, t):
        return self.liability(t) - self.actuarial_assets(t)

    def carried_forward(self, t):
        owed = self.new_layer(t) + (self.carried_forward(t - 1) if t else 0.0)
        return (owed - self.payment(t) * f.PAYMENT_VALUE) * (1 + f.DISCOUNT)

    def new_layer(self, t):
        if t == 0:
            return self.unfunded_liability(0) - (f.PRIOR_RATE - f.EMPLOYER_COST) * f.PAYROLL / f.HALF_YEAR
        already_set = self.layer_rate(t - 1) * (self.payroll(t) / f.HALF_YEAR)
        return self.unfunded_liability(t) - self.carried_forward(t - 1) - already_set

    def payment(self, t):
        return sum(self.new_layer(t - age) * share for age, share in enumerate(f.PAID[: t + 1]))

    def layer_rate(self, t):
        return self.payment(t) / (self.payroll(t) * (1 + f.GROWTH))

    def prior_rate(self, t):
        return self.employer_rate(t - 1) if t else np.full(self.returns.shape[1], f.PRIOR_RATE)

    def employer_rate(self, t):
        collared = np.minimum(f.EMPLOYER_COST + self.layer_rate(t), self.prior_rate(t) + f.COLLAR)
        return np.maximum(collared, f.EMPLOYER_COST)

    def employer_contribution(self, t):
        return self.prior_rate(t) * self.payroll(t)


def project(returns):
    years = returns.shape[1]
    fund = Fund(returns=np.ascontiguousarray(returns.T), proj_len=years - 1)
    return {name: np.array([getattr(fund, name)(t) for t in range(years)]).T for name in f.OUTPUTS}
