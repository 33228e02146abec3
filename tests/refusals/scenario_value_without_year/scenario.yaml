investment_return: 5%
