def usual_budget(subject):
    return 16000
