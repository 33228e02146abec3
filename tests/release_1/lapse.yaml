share_paid: {2025: 50%}
investment_return: {2026: -0.1}
